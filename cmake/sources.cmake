# What both builds share: the version, the lists of sources, and the Rust library.

# In an ns-3 tree, contrib/rustmanet may be a symbolic link.
get_filename_component(RUSTMANET_ROOT "${CMAKE_CURRENT_SOURCE_DIR}" REALPATH)

file(STRINGS "${RUSTMANET_ROOT}/Cargo.toml" RUSTMANET_VERSION REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" RUSTMANET_VERSION "${RUSTMANET_VERSION}")

macro(rustmanet_glob variable)
  file(GLOB ${variable} RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS ${ARGN})
endmacro()
rustmanet_glob(RUSTMANET_SOURCES cpp/*/*.cc)
rustmanet_glob(RUSTMANET_HEADERS cpp/*/*.h)
list(FILTER RUSTMANET_HEADERS EXCLUDE REGEX "-private\\.h$")
rustmanet_glob(RUSTMANET_EXAMPLES examples/*.cc)
rustmanet_glob(RUSTMANET_TEST_SOURCES tests/*.cc)
list(FILTER RUSTMANET_TEST_SOURCES EXCLUDE REGEX "test-runner")

find_program(RUSTMANET_CARGO cargo PATHS ENV CARGO_HOME ENV HOME PATH_SUFFIXES bin .cargo/bin)
if(NOT RUSTMANET_CARGO)
  message(FATAL_ERROR "rustmanet needs Rust, but there is no cargo on the PATH: install it with rustup")
endif()
set(RUSTMANET_CARGO_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds rustmanet")

# Builds the Rust library, and links it into the C++ library `target`.
function(rustmanet_link_bridge target ns3_version)
  set(archive "${RUSTMANET_CARGO_DIR}/release/librustmanet_bridge.a")
  set(generated "${RUSTMANET_CARGO_DIR}/cxxbridge")
  file(READ "${RUSTMANET_ROOT}/rust/bridge/build.rs" script)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${RUSTMANET_ROOT}/rust/bridge/build.rs")
  string(REGEX MATCHALL "src/[a-z_]+\\.rs" headers "${script}")
  list(TRANSFORM headers REPLACE ".+" "${generated}/rustmanet-bridge/\\0.h")

  # Only cargo knows what is stale, so it runs in every build.
  add_custom_target(
    rustmanet-bridge
    COMMAND "${CMAKE_COMMAND}" -E env "CARGO_TARGET_DIR=${RUSTMANET_CARGO_DIR}"
            "${RUSTMANET_CARGO}" build --quiet --release --package rustmanet-bridge
    WORKING_DIRECTORY "${RUSTMANET_ROOT}"
    BYPRODUCTS "${archive}" ${headers}
    COMMENT "Building rustmanet's Rust library"
    VERBATIM
  )
  add_dependencies(${target} rustmanet-bridge)

  # Properties of the sources, because ns-3 hands those of a target on to all that link it.
  set(definitions RUSTMANET_VERSION="${RUSTMANET_VERSION}" RUSTMANET_NS3_VERSION="${ns3_version}" ${ARGN})
  set_property(SOURCE ${RUSTMANET_SOURCES} APPEND PROPERTY INCLUDE_DIRECTORIES "${generated}")
  set_property(SOURCE ${RUSTMANET_SOURCES} APPEND PROPERTY COMPILE_DEFINITIONS ${definitions})
  # Otherwise inline functions are called through the PLT, and ns-3 calls this library's copies.
  # The scenario's keep their names, by which the profile tells them from the protocols'.
  set(protocol_sources ${RUSTMANET_SOURCES})
  list(FILTER protocol_sources EXCLUDE REGEX "^cpp/scenario/")
  set_property(SOURCE ${protocol_sources} APPEND PROPERTY COMPILE_OPTIONS -fvisibility-inlines-hidden)

  find_package(Threads REQUIRED)
  target_link_libraries(${target} PRIVATE "${archive}" Threads::Threads ${CMAKE_DL_LIBS})
  if(NOT APPLE)
    target_link_options(${target} PRIVATE -Wl,--gc-sections -Wl,--exclude-libs,librustmanet_bridge.a)
  endif()
endfunction()
