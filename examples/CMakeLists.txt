# Read by an ns-3 source tree only, which builds the programs of cpp/programs as examples too.
foreach(source ${RUSTMANET_PROGRAMS})
  get_filename_component(name ${source} NAME_WE)
  build_lib_example(NAME ${name} SOURCE_FILES "${RUSTMANET_ROOT}/${source}" LIBRARIES_TO_LINK ${rustmanet_examples_need})
endforeach()
