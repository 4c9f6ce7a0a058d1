# cmake --install, and cpack for a Debian package.
include(GNUInstallDirs)

# newvm looks for its classes in ../share/newvm, so these two places are not for configuring.
install(TARGETS newvm DESTINATION bin)
install(DIRECTORY ${NEWVM_SHARE} DESTINATION share)

install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN newvm.1 EXCLUDE)
set(manual ${PROJECT_SOURCE_DIR}/docs/newvm.1)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${manual})
file(ARCHIVE_CREATE OUTPUT ${PROJECT_BINARY_DIR}/newvm.1.gz PATHS ${manual} FORMAT raw COMPRESSION GZip)
install(FILES ${PROJECT_BINARY_DIR}/newvm.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

# dpkg-shlibdeps finds the libraries that are linked, but not those that are loaded on first use.
file(REAL_PATH ${LIBZIP_LIBRARY} libzip_file)
string(REGEX REPLACE ".*libzip\\.so\\.([0-9]+).*" "libzip\\1" libzip_package ${libzip_file})
set(jdk_packages "openjdk-17-jdk-headless | openjdk-25-jdk-headless | temurin-17-jdk | temurin-25-jdk")
set(CPACK_DEBIAN_PACKAGE_DEPENDS "${jdk_packages}, ${libzip_package}, libedit2, libuchardet0")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION java)
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The newvm contributors")
set(CPACK_PACKAGE_DESCRIPTION "newvm runs Java programs on the class library of OpenJDK 17 or 25, with
objects laid out, allocated, locked and collected as HotSpot does it. It traces
and steps through each creation, and measures it interpreted and compiled.")
set(CPACK_STRIP_FILES ON)
include(CPack)
