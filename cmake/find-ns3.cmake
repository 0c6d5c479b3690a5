# Finds an installed ns-3 by its files, because the CMake package and the .pc files of both Debian's
# build and the wheel name paths that do not exist.
#
# Takes NS3_PREFIX. Gives NS3_VERSION, NS3_INCLUDE_DIR, NS3_CXX_STANDARD, NS3_LIBRARY_DIR,
# NS3_LIBRARIES (every module that a script can link) and NS3_LIBRARY_<module>.

set(NS3_PREFIX /usr CACHE PATH "The folder that holds ns-3's include and lib folders")

file(GLOB cores "${NS3_PREFIX}/lib*/libns3*-core*.so"
     "${NS3_PREFIX}/lib/${CMAKE_LIBRARY_ARCHITECTURE}/libns3*-core*.so"
)
set(NS3_INCLUDE_DIR "${NS3_PREFIX}/include")
if(NOT cores OR NOT EXISTS "${NS3_INCLUDE_DIR}/ns3/core-module.h")
  message(FATAL_ERROR "There is no ns-3 in ${NS3_PREFIX}: set NS3_PREFIX, or let ./run install one")
endif()
list(GET cores 0 core)
get_filename_component(NS3_LIBRARY_DIR "${core}" DIRECTORY)

# The name is libns3.44-core.so, with a suffix for some build profiles, or libns3-core.so.37.
get_filename_component(real_core "${core}" REALPATH)
if(real_core MATCHES "(libns3|-core\\.so)\\.([0-9]+)[^/]*$")
  set(NS3_VERSION 3.${CMAKE_MATCH_2})
else()
  set(NS3_VERSION 3-dev)
endif()
if(NS3_VERSION STREQUAL 3-dev OR NS3_VERSION VERSION_GREATER_EQUAL 3.46)
  set(NS3_CXX_STANDARD 23)
elseif(NS3_VERSION VERSION_GREATER_EQUAL 3.41)
  set(NS3_CXX_STANDARD 20)
else()
  set(NS3_CXX_STANDARD 17)
endif()

file(GLOB modules RELATIVE "${NS3_INCLUDE_DIR}/ns3" "${NS3_INCLUDE_DIR}/ns3/*-module.h")
list(TRANSFORM modules REPLACE "-module\\.h$" "")
# These need libraries from outside ns-3, or are this very module.
list(REMOVE_ITEM modules brite click mpi openflow visualizer rustmanet)
# The wheel's config-store needs GTK without naming it, so it and its users cannot be linked.
string(REGEX REPLACE "-core([^/]*)$" "-config-store\\1" config_store "${core}")
include(CheckCXXSourceCompiles)
set(CMAKE_REQUIRED_LIBRARIES -Wl,--no-as-needed "${config_store}")
check_cxx_source_compiles("int main() {}" NS3_CONFIG_STORE_LINKS)
unset(CMAKE_REQUIRED_LIBRARIES)
if(NOT NS3_CONFIG_STORE_LINKS)
  list(REMOVE_ITEM modules config-store lte netanim)
endif()

set(NS3_LIBRARIES)
foreach(module ${modules})
  string(REGEX REPLACE "-core([^/]*)$" "-${module}\\1" library "${core}")
  if(EXISTS "${library}")
    set(NS3_LIBRARY_${module} "${library}")
    list(APPEND NS3_LIBRARIES "${library}")
  endif()
endforeach()
message(STATUS "Using ns-${NS3_VERSION} in ${NS3_PREFIX}")
