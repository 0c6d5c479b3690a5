# Builds the C++ files in the folder PLUGIN as a plug-in, for the rustmanet command.
cmake_minimum_required(VERSION 3.16)
project(plugin LANGUAGES CXX)

find_package(rustmanet REQUIRED)

# The folder may be laid out as an ns-3 module, whose examples and tests are programs of their own.
foreach(kind cc h)
  file(GLOB_RECURSE ${kind}_files RELATIVE "${PLUGIN}" CONFIGURE_DEPENDS "${PLUGIN}/*.${kind}")
  list(FILTER ${kind}_files EXCLUDE REGEX "^(build|examples|test|tests)/")
  list(TRANSFORM ${kind}_files PREPEND "${PLUGIN}/")
endforeach()
foreach(header ${h_files})
  get_filename_component(name "${header}" NAME)
  file(GENERATE OUTPUT "include/ns3/${name}" CONTENT "#include \"${header}\"\n")
endforeach()

# rust/host/src/remote/stamp.rs reads this before the library is opened.
set(stamp "rustmanet-plugin-for ${rustmanet_VERSION} ns-3 ${rustmanet_NS3_VERSION}")
file(GENERATE OUTPUT stamp.cc CONTENT "const char* rustmanet_stamp = \"${stamp};\";\n")

add_library(plugin MODULE ${cc_files} "${CMAKE_BINARY_DIR}/stamp.cc")
target_include_directories(plugin BEFORE PRIVATE "${CMAKE_BINARY_DIR}/include")
target_compile_options(plugin PRIVATE -O2 -Wall)
# A class that is named like one of ns-3's stays the plug-in's own, its virtual methods too.
target_link_options(plugin PRIVATE -Wl,--no-undefined -Wl,-Bsymbolic)
target_link_libraries(plugin PRIVATE rustmanet::rustmanet)
