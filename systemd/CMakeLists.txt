# The units name the prefix, which `cmake --install --prefix` may still change.
install(CODE "
  set(SOURCE_DIR [[${PROJECT_SOURCE_DIR}]])
  set(BINDIR [[${CMAKE_INSTALL_BINDIR}]])
  set(STAGE [[${CMAKE_CURRENT_BINARY_DIR}]])")
install(SCRIPT install_units.cmake)

install(FILES sysusers.conf DESTINATION lib/sysusers.d RENAME batsched.conf)
install(FILES batsched.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME batsched)
install(FILES mosquitto.conf mosquitto.acl DESTINATION ${CMAKE_INSTALL_DOCDIR}/examples)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR})
