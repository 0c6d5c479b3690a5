# Read by an ns-3 source tree only. Each source file is one example.
foreach(source ${RUSTMANET_EXAMPLES})
  get_filename_component(name ${source} NAME_WE)
  build_lib_example(NAME ${name} SOURCE_FILES ${name}.cc LIBRARIES_TO_LINK ${rustmanet_dependencies})
endforeach()
