pkg_check_modules(TOMLPLUSPLUS REQUIRED IMPORTED_TARGET tomlplusplus)

add_library(batsched_config STATIC address.cpp settings.cpp toml_table.cpp)
target_include_directories(batsched_config PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(
  batsched_config
  PUBLIC batsched_text
  PRIVATE PkgConfig::TOMLPLUSPLUS)
batsched_unit_per_folder(batsched_config)

install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES batsched.toml DESTINATION ${CMAKE_INSTALL_DOCDIR}/examples)
