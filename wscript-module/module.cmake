# The build as contrib/rustmanet of an ns-3 source tree, 3.36 or later.

include("${CMAKE_CURRENT_LIST_DIR}/../cmake/sources.cmake")

set(rustmanet_definitions)
if(netanim IN_LIST ns3-all-enabled-modules)
  list(APPEND rustmanet_dependencies ${libnetanim})
  set(rustmanet_definitions RUSTMANET_HAVE_NETANIM)
endif()

build_lib(
  LIBNAME rustmanet
  SOURCE_FILES ${RUSTMANET_SOURCES}
  HEADER_FILES ${RUSTMANET_HEADERS}
  LIBRARIES_TO_LINK ${rustmanet_dependencies}
  TEST_SOURCES ${RUSTMANET_TEST_SOURCES}
)

rustmanet_link_bridge(${librustmanet} "${NS3_VER}" ${rustmanet_definitions})

# Older releases compile a module's sources in an object library of their own.
if(TARGET ${librustmanet}-obj)
  add_dependencies(${librustmanet}-obj rustmanet-bridge)
endif()
