# What both builds share: the version, the lists of sources, and the Rust library.

# In an ns-3 tree, contrib/rustmanet may be a symbolic link.
get_filename_component(RUSTMANET_ROOT "${CMAKE_CURRENT_SOURCE_DIR}" REALPATH)

file(STRINGS "${RUSTMANET_ROOT}/Cargo.toml" RUSTMANET_VERSION REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" RUSTMANET_VERSION "${RUSTMANET_VERSION}")

macro(rustmanet_glob variable)
  file(GLOB ${variable} RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS ${ARGN})
endmacro()
rustmanet_glob(RUSTMANET_ROUTING_SOURCES cpp/model/*.cc cpp/helper/*.cc)
rustmanet_glob(RUSTMANET_SCENARIO_SOURCES cpp/scenario/*.cc)
rustmanet_glob(RUSTMANET_HEADERS cpp/model/*.h cpp/helper/*.h cpp/scenario/*.h)
list(FILTER RUSTMANET_HEADERS EXCLUDE REGEX "-private\\.h$")
rustmanet_glob(RUSTMANET_PROGRAMS cpp/programs/*.cc examples/*.cc)
rustmanet_glob(RUSTMANET_TEST_SOURCES tests/*.cc)
list(FILTER RUSTMANET_TEST_SOURCES EXCLUDE REGEX "test-runner")

find_program(RUSTMANET_CARGO cargo PATHS ENV CARGO_HOME ENV HOME PATH_SUFFIXES bin .cargo/bin)
if(NOT RUSTMANET_CARGO)
  message(FATAL_ERROR "rustmanet needs Rust, but there is no cargo on the PATH: install it with rustup")
endif()
set(RUSTMANET_CARGO_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds rustmanet")

# Gives a property to `sources`, which are those of `target`. In an ns-3 tree it goes to the sources
# themselves, because ns-3 hands the properties of a target on to all that link it.
function(rustmanet_set target sources property)
  if(COMMAND build_lib)
    set_property(SOURCE ${${sources}} APPEND PROPERTY ${property} ${ARGN})
  else()
    set_property(TARGET ${target} APPEND PROPERTY ${property} ${ARGN})
  endif()
endfunction()

# Gives both libraries the versions, and any further definitions.
function(rustmanet_define ns3_version)
  set(definitions RUSTMANET_VERSION="${RUSTMANET_VERSION}" RUSTMANET_NS3_VERSION="${ns3_version}" ${ARGN})
  set(both "rustmanet;rustmanet-scenario-library")
  set(all ${RUSTMANET_ROUTING_SOURCES} ${RUSTMANET_SCENARIO_SOURCES})
  rustmanet_set("${both}" all COMPILE_DEFINITIONS ${definitions})
  # Otherwise inline functions are called through the PLT, and ns-3 calls these libraries' copies.
  rustmanet_set("${both}" all COMPILE_OPTIONS -fvisibility-inlines-hidden)
endfunction()

# Builds the Rust library, and links it into the routing library `target`.
function(rustmanet_link_bridge target)
  set(archive "${RUSTMANET_CARGO_DIR}/release/librustmanet_bridge.a")
  set(generated "${CMAKE_CURRENT_BINARY_DIR}/cxxbridge")
  file(READ "${RUSTMANET_ROOT}/rust/bridge/build.rs" script)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${RUSTMANET_ROOT}/rust/bridge/build.rs")
  string(REGEX MATCHALL "src/[a-z0-9_/]+\\.rs" headers "${script}")
  list(TRANSFORM headers REPLACE ".+" "rustmanet-bridge/\\0.h")
  list(APPEND headers rust/cxx.h)
  list(TRANSFORM headers PREPEND "${generated}/" OUTPUT_VARIABLE copies)

  # Only cargo knows what is stale, so it runs in every build.
  add_custom_target(
    rustmanet-bridge
    COMMAND "${CMAKE_COMMAND}" "-DCARGO=${RUSTMANET_CARGO}" "-DTARGET_DIR=${RUSTMANET_CARGO_DIR}"
            "-DINCLUDE_DIR=${generated}" "-DHEADERS=${headers}" -P cmake/cargo.cmake
    WORKING_DIRECTORY "${RUSTMANET_ROOT}"
    BYPRODUCTS "${archive}" ${copies}
    COMMENT "Building rustmanet's Rust library"
    VERBATIM
  )
  add_dependencies(${target} rustmanet-bridge)
  rustmanet_set(${target} RUSTMANET_ROUTING_SOURCES INCLUDE_DIRECTORIES "${generated}")

  find_package(Threads REQUIRED)
  target_link_libraries(${target} PRIVATE "${archive}" Threads::Threads ${CMAKE_DL_LIBS})
  if(NOT APPLE)
    target_link_options(${target} PRIVATE -Wl,--gc-sections -Wl,--exclude-libs,librustmanet_bridge.a)
  endif()
endfunction()
