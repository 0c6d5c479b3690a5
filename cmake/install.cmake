# Installs the libraries, their headers, the programs, the docs, a CMake package
# and a pkg-config file. Both packages find the prefix from their own place, so it can be moved.

set(rpath "$ORIGIN/../lib" "${NS3_LIBRARY_DIR}")
list(REMOVE_ITEM rpath ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
set_target_properties(${RUSTMANET_TARGETS} PROPERTIES INSTALL_RPATH "${rpath}")
install(TARGETS ${RUSTMANET_TARGETS} LIBRARY DESTINATION lib RUNTIME DESTINATION bin)
install(FILES ${RUSTMANET_HEADERS} "${flat}/ns3/rustmanet-module.h" DESTINATION include/ns3)
install(FILES LICENSE README.md DESTINATION share/doc/rustmanet OPTIONAL)
install(DIRECTORY doc docs examples DESTINATION share/doc/rustmanet PATTERN CMakeLists.txt EXCLUDE
        PATTERN build EXCLUDE
)

# What the command builds plug-ins with.
install(FILES Cargo.toml Cargo.lock DESTINATION share/rustmanet)
install(DIRECTORY rust/graph rust/host rust/journal rust/protocols rust/testnet
        DESTINATION share/rustmanet/rust PATTERN tests EXCLUDE
)
install(DIRECTORY cmake/plugin DESTINATION share/rustmanet/cmake)

list(TRANSFORM RUSTMANET_DEFINITIONS PREPEND -D OUTPUT_VARIABLE definition_flags)
list(JOIN definition_flags " " definition_flags)
if(NOT NS3_INCLUDE_DIR IN_LIST CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES)
  set(ns3_include_flag "-isystem ${NS3_INCLUDE_DIR}")
endif()
set(library_flags ${NS3_LIBRARIES})
list(TRANSFORM library_flags REPLACE "^.*/lib([^/]+)\\.so$" "-l\\1")
list(JOIN library_flags " " library_flags)

# The build folder has the same layout as a prefix, so `./run script` uses these files in place.
include(CMakePackageConfigHelpers)
configure_file(cmake/rustmanet.pc.in lib/pkgconfig/rustmanet.pc @ONLY)
configure_file(cmake/rustmanet-config.cmake.in lib/cmake/rustmanet/rustmanet-config.cmake @ONLY)
write_basic_package_version_file(
  lib/cmake/rustmanet/rustmanet-config-version.cmake
  VERSION ${RUSTMANET_VERSION}
  COMPATIBILITY AnyNewerVersion
)
install(DIRECTORY "${CMAKE_BINARY_DIR}/lib/pkgconfig" "${CMAKE_BINARY_DIR}/lib/cmake" DESTINATION lib)
