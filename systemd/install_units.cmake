# Runs at install time: writes both units for the prefix, and the settings unless there are some.
get_filename_component(prefix "${CMAKE_INSTALL_PREFIX}" ABSOLUTE)
get_filename_component(BINDIR "${BINDIR}" ABSOLUTE BASE_DIR "${prefix}")
if(prefix MATCHES "^/usr(/local)?$")
  set(SETTINGS_DIR /etc/batsched)
else()
  set(SETTINGS_DIR "${prefix}/etc/batsched")
endif()

function(install_unit name SETTINGS STATE FOR_CELL)
  configure_file("${SOURCE_DIR}/systemd/batsched.service.in" "${STAGE}/${name}" @ONLY)
  file(INSTALL "${STAGE}/${name}" DESTINATION "${prefix}/lib/systemd/system")
endfunction()
install_unit(batsched.service batsched batsched "")
install_unit(batsched@.service %i batsched/%i " for cell %i")

if(NOT EXISTS "$ENV{DESTDIR}${SETTINGS_DIR}/batsched.toml")
  file(INSTALL "${SOURCE_DIR}/config/batsched.toml" DESTINATION "${SETTINGS_DIR}")
endif()
