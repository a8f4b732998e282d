# Runs at install time: writes the units for the prefix, and the settings unless there are some.
get_filename_component(prefix "${CMAKE_INSTALL_PREFIX}" ABSOLUTE)
get_filename_component(BINDIR "${BINDIR}" ABSOLUTE BASE_DIR "${prefix}")
if(prefix MATCHES "^/usr(/local)?$")
  set(SETTINGS_DIR /etc/batsched)
else()
  set(SETTINGS_DIR "${prefix}/etc/batsched")
endif()

file(READ "${SOURCE_DIR}/systemd/hardening.conf" HARDENING)
string(STRIP "${HARDENING}" HARDENING)

# The daemon's unit and that of sync. `mark` is empty, or @ for the units of cells.
function(install_units mark SETTINGS STATE FOR_CELL DAEMON)
  foreach(name batsched batsched-sync)
    configure_file("${SOURCE_DIR}/systemd/${name}.service.in" "${STAGE}/${name}${mark}.service" @ONLY)
    file(INSTALL "${STAGE}/${name}${mark}.service" DESTINATION "${prefix}/lib/systemd/system")
  endforeach()
endfunction()
install_units("" batsched batsched "" batsched.service)
install_units("@" %i batsched/%i " for cell %i" batsched@%i.service)

if(NOT EXISTS "$ENV{DESTDIR}${SETTINGS_DIR}/batsched.toml")
  file(INSTALL "${SOURCE_DIR}/config/batsched.toml" DESTINATION "${SETTINGS_DIR}")
endif()
