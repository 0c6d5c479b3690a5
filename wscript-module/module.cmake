# The build as contrib/rustmanet of an ns-3 source tree, 3.36 or later.

include("${CMAKE_CURRENT_LIST_DIR}/../cmake/sources.cmake")

set(rustmanet_definitions)
if(netanim IN_LIST ns3-all-enabled-modules)
  list(APPEND rustmanet_scenario_needs ${libnetanim})
  set(rustmanet_definitions RUSTMANET_HAVE_NETANIM)
endif()
rustmanet_define("${NS3_VER}" ${rustmanet_definitions})

build_lib(
  LIBNAME rustmanet
  SOURCE_FILES ${RUSTMANET_ROUTING_SOURCES}
  HEADER_FILES ${RUSTMANET_HEADERS}
  LIBRARIES_TO_LINK ${rustmanet_routing_needs}
  TEST_SOURCES ${RUSTMANET_TEST_SOURCES}
)
rustmanet_link_bridge(${librustmanet})

# ns-3 knows one module in a folder. So this library is no module, but comes with the routing one to
# all that link it, as its headers do with rustmanet-module.h.
add_library(rustmanet-scenario-library SHARED ${RUSTMANET_SCENARIO_SOURCES})
set_target_properties(
  rustmanet-scenario-library PROPERTIES OUTPUT_NAME ns${NS3_VER}-rustmanet-scenario${build_profile_suffix}
)
target_link_libraries(
  rustmanet-scenario-library PUBLIC ${librustmanet} ${rustmanet_scenario_needs} ${rustmanet_examples_need}
)
target_link_libraries(${librustmanet} INTERFACE rustmanet-scenario-library)
# It registers ns-3's own protocols as it is loaded, so a script may need it and call nothing in it.
set(keep "-Wl,--push-state,--no-as-needed,$<TARGET_FILE:rustmanet-scenario-library>,--pop-state")
target_link_options(
  ${librustmanet} INTERFACE "$<BUILD_INTERFACE:$<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:${keep}>>"
)
install(TARGETS rustmanet-scenario-library EXPORT ns3ExportTargets LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/)

# Older releases compile a module's sources in an object library of their own.
if(TARGET ${librustmanet}-obj)
  add_dependencies(${librustmanet}-obj rustmanet-bridge)
endif()
