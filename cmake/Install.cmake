# `cmake --install`, and the Debian package that `cpack` builds. The library and the catalogues are inside the binary.
include(GNUInstallDirs)

install(TARGETS pop)
if(TARGET pop-kernel)
  install(TARGETS pop-kernel)
endif()
install(FILES docs/pop.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
set(shell runtime/frontend/shell)
install(FILES ${shell}/pop.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME pop)
install(FILES ${shell}/pop.zsh DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions RENAME _pop)
install(FILES ${shell}/pop.fish DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
set(documents ${CMAKE_INSTALL_DATADIR}/doc/pop)
install(FILES README.md runtime/report/document/assets/katex-licence.txt DESTINATION ${documents})
install(FILES LICENSE DESTINATION ${documents} RENAME copyright)
install(DIRECTORY docs examples DESTINATION ${documents} PATTERN pop.1 EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME pop)
set(CPACK_PACKAGE_CONTACT "The Pop project")
set(CPACK_PACKAGE_DESCRIPTION "Pop finds the equilibria, cycles and bifurcations of population models, proves
what can be proved, simulates, fits counts, and draws figures for course notes.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Z3 is loaded only when a proof needs it, and the font only for PNG and PDF, so neither shows in the binary.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libz3-4, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, jupyter-notebook")
include(CPack)
