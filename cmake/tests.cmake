# Registers with CTest each ns-3 suite, each end-to-end script, and each example that test.py runs.

enable_testing()

add_executable(rustmanet-test-runner tests/rustmanet-test-runner.cc ${RUSTMANET_TEST_SOURCES})
target_link_libraries(rustmanet-test-runner PRIVATE rustmanet-scenario-library)
# The suites spend their time in the libraries, so optimising them would only slow the build.
target_compile_options(rustmanet-test-runner PRIVATE -O0 -fvisibility=hidden -fvisibility-inlines-hidden)

# A suite is named after its file: tests/rustmanet-olsr-test-suite.cc holds rustmanet-olsr.
foreach(source ${RUSTMANET_TEST_SOURCES})
  if(source MATCHES "([^/]+)-test-suite\\.cc$")
    add_test(NAME ${CMAKE_MATCH_1} COMMAND rustmanet-test-runner --suite=${CMAKE_MATCH_1} --verbose)
    set_tests_properties(${CMAKE_MATCH_1} PROPERTIES PASS_REGULAR_EXPRESSION "(^|\n)PASS ${CMAKE_MATCH_1} "
                         FAIL_REGULAR_EXPRESSION "FAIL")
  endif()
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS tests/*-test.sh)
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME ${name} COMMAND bash ${script} ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS test/examples-to-run.py)
file(STRINGS test/examples-to-run.py examples REGEX "^ +\\(\"rustmanet-")
foreach(line ${examples})
  string(REGEX MATCH "rustmanet-[^\"]+" command "${line}")
  separate_arguments(command)
  string(MAKE_C_IDENTIFIER "${command}" name)
  add_test(NAME example-${name} COMMAND ${command})
endforeach()
