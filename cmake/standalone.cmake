# The build against an installed ns-3: the library, the examples and the tests.

include(cmake/sources.cmake)
include(cmake/find-ns3.cmake)

option(RUSTMANET_WERROR "Treat compiler warnings as errors" OFF)

set(CMAKE_CXX_STANDARD ${NS3_CXX_STANDARD})
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/bin")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/lib")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# The wheel's libraries do not find each other, so they need the old, inherited kind of rpath.
set(RUSTMANET_LINK_OPTIONS -Wl,--disable-new-dtags)
add_link_options(${RUSTMANET_LINK_OPTIONS})
add_compile_options(-Wall -Wextra $<$<BOOL:${RUSTMANET_WERROR}>:-Werror>)
if(NOT CMAKE_BUILD_TYPE)
  add_compile_options(-O2)
endif()
set(RUSTMANET_DEFINITIONS NS3_LOG_ENABLE NS3_ASSERT_ENABLE)

# Like ns-3, give all public headers one flat folder.
set(flat "${CMAKE_BINARY_DIR}/include")
set(RUSTMANET_INCLUDES "")
foreach(header ${RUSTMANET_HEADERS})
  get_filename_component(name ${header} NAME)
  file(GENERATE OUTPUT "${flat}/ns3/${name}" CONTENT "#include \"${CMAKE_SOURCE_DIR}/${header}\"\n")
  string(APPEND RUSTMANET_INCLUDES "#include \"${name}\"\n")
endforeach()
file(GENERATE OUTPUT "${flat}/ns3/rustmanet-module.h" CONTENT "${RUSTMANET_INCLUDES}")

add_library(rustmanet SHARED ${RUSTMANET_SOURCES})
target_include_directories(rustmanet PUBLIC "${flat}")
target_include_directories(rustmanet SYSTEM PUBLIC "${NS3_INCLUDE_DIR}")
target_compile_definitions(rustmanet PUBLIC ${RUSTMANET_DEFINITIONS})
target_link_libraries(rustmanet PUBLIC -Wl,--as-needed ${NS3_LIBRARIES})
target_link_options(rustmanet PRIVATE -Wl,--no-undefined)
if(NS3_LIBRARY_netanim)
  set(optional_features RUSTMANET_HAVE_NETANIM)
endif()
rustmanet_link_bridge(rustmanet ${NS3_VERSION} ${optional_features})

foreach(source ${RUSTMANET_EXAMPLES})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE rustmanet)
endforeach()

include(cmake/tests.cmake)
include(cmake/install.cmake)
