# A script that builds the Rust library, and copies cxx's headers to INCLUDE_DIR where they differ.
# cxx's own links to them, in TARGET_DIR, follow whichever profile was built last, so that C++ which
# included those would be compiled again after every debug build.
#
# Takes CARGO, TARGET_DIR, INCLUDE_DIR and HEADERS.

execute_process(
  COMMAND "${CARGO}" build --quiet --release --package rustmanet-bridge --target-dir "${TARGET_DIR}"
          --message-format=json-render-diagnostics
  OUTPUT_VARIABLE messages
  RESULT_VARIABLE failed
)
if(failed OR NOT messages MATCHES "\"out_dir\":\"([^\"]*/rustmanet-bridge-[^\"]*)\"")
  message(FATAL_ERROR "rustmanet's Rust library did not build")
endif()
set(generated "${CMAKE_MATCH_1}/cxxbridge/include")
foreach(header ${HEADERS})
  configure_file("${generated}/${header}" "${INCLUDE_DIR}/${header}" COPYONLY)
endforeach()
