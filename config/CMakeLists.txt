pkg_check_modules(TOMLPLUSPLUS REQUIRED IMPORTED_TARGET tomlplusplus)

batsched_layer(. USES text LINKS PkgConfig::TOMLPLUSPLUS)

install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES batsched.toml DESTINATION ${CMAKE_INSTALL_DOCDIR}/examples)
