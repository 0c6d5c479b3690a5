# The build against an installed ns-3: the two libraries, the programs and the tests.

include(cmake/sources.cmake)
include(cmake/find-ns3.cmake)

option(RUSTMANET_WERROR "Treat compiler warnings as errors" OFF)
option(RUSTMANET_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

set(CMAKE_CXX_STANDARD ${NS3_CXX_STANDARD})
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/bin")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/lib")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# The wheel's libraries do not find each other, so they need the old, inherited kind of rpath.
set(RUSTMANET_LINK_OPTIONS -Wl,--disable-new-dtags)
if(RUSTMANET_SANITIZE)
  list(APPEND RUSTMANET_LINK_OPTIONS -fsanitize=address -fsanitize=undefined)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g1)
endif()
add_link_options(${RUSTMANET_LINK_OPTIONS})
add_compile_options(-Wall -Wextra $<$<BOOL:${RUSTMANET_WERROR}>:-Werror>)
if(NOT CMAKE_BUILD_TYPE AND NOT RUSTMANET_SANITIZE)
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

set(routing_needs ${NS3_LIBRARIES})
list(REMOVE_ITEM routing_needs "${NS3_LIBRARY_aodv}" "${NS3_LIBRARY_dsdv}" "${NS3_LIBRARY_dsr}")
add_library(rustmanet SHARED ${RUSTMANET_ROUTING_SOURCES})
target_include_directories(rustmanet PUBLIC "${flat}")
target_include_directories(rustmanet SYSTEM PUBLIC "${NS3_INCLUDE_DIR}")
target_compile_definitions(rustmanet PUBLIC ${RUSTMANET_DEFINITIONS})
target_link_options(rustmanet PUBLIC -Wl,--as-needed PRIVATE -Wl,--no-undefined)
target_link_libraries(rustmanet PUBLIC ${routing_needs})
rustmanet_link_bridge(rustmanet)

# The target rustmanet-scenario is the program.
add_library(rustmanet-scenario-library SHARED ${RUSTMANET_SCENARIO_SOURCES})
set_target_properties(rustmanet-scenario-library PROPERTIES OUTPUT_NAME rustmanet-scenario)
target_link_options(rustmanet-scenario-library PRIVATE -Wl,--no-undefined)
target_link_libraries(rustmanet-scenario-library PUBLIC rustmanet ${NS3_LIBRARIES})

if(NS3_LIBRARY_netanim)
  set(optional_features RUSTMANET_HAVE_NETANIM)
endif()
rustmanet_define(${NS3_VERSION} ${optional_features})

# Most of a file's time goes into ns-3's headers, so each library is compiled as one. The two still
# compile side by side.
option(RUSTMANET_UNITY "Compile each library as one file" ON)
set_target_properties(
  rustmanet rustmanet-scenario-library PROPERTIES UNITY_BUILD ${RUSTMANET_UNITY} UNITY_BUILD_BATCH_SIZE 0
)

set(RUSTMANET_TARGETS rustmanet rustmanet-scenario-library)
foreach(source ${RUSTMANET_PROGRAMS})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE rustmanet-scenario-library)
  list(APPEND RUSTMANET_TARGETS ${name})
endforeach()

include(cmake/tests.cmake)
include(cmake/install.cmake)
