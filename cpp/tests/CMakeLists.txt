set(WAVEMATCH_TEST_FILES "*.cpp" CACHE STRING "A pattern for the test files to compile")
file(GLOB test_sources CONFIGURE_DEPENDS check.cpp ${WAVEMATCH_TEST_FILES})
add_executable(wavematch_tests ${test_sources})
wavematch_configure(wavematch_tests)
target_link_libraries(wavematch_tests PRIVATE wavematch::core Threads::Threads)
# Most of a file's time goes on Eigen's headers.
set_target_properties(wavematch_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${test_sources})
foreach(source IN LISTS test_sources)
  file(STRINGS "${source}" lines REGEX "^TEST(_EACH_SET)?\\(")
  foreach(line IN LISTS lines)
    string(REGEX REPLACE "^[A-Z_]+\\(([A-Za-z0-9_]+)\\).*" "\\1" name "${line}")
    # Windows cannot fork, and qemu 7.2 aborts when a forked child starts a thread.
    if(NOT ((WIN32 OR CMAKE_CROSSCOMPILING_EMULATOR) AND name MATCHES forked))
      add_test(NAME ${name} COMMAND wavematch_tests ${name})
    endif()
  endforeach()
endforeach()

# A program written against the released names.
if(NOT WAVEMATCH_SANITIZE)
  add_executable(wavematch_promise ../../tests/promise/interface.cpp)
  wavematch_configure(wavematch_promise)
  target_link_libraries(wavematch_promise PRIVATE wavematch::core)
  add_test(NAME promise COMMAND wavematch_promise)
endif()
