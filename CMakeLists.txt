# There are two builds: as a module inside an ns-3 source tree, and against an installed ns-3.
cmake_minimum_required(VERSION 3.16)

if(COMMAND build_lib)
  # ns-3 reads this very file for the names of the modules that it has to enable.
  set(rustmanet_routing_needs ${libenergy} ${libinternet} ${libmobility} ${libolsr} ${libwifi})
  set(rustmanet_scenario_needs ${libaodv} ${libapplications} ${libdsdv} ${libdsr})
  set(rustmanet_examples_need ${libcsma} ${libfd-net-device} ${libpoint-to-point})
  include(wscript-module/module.cmake)
else()
  project(rustmanet LANGUAGES CXX)
  include(cmake/standalone.cmake)
endif()
