# Builds the one file that SCRIPT names against rustmanet, for `./run script`.
cmake_minimum_required(VERSION 3.16)
project(script LANGUAGES CXX)

find_package(rustmanet REQUIRED)
add_executable(script "${SCRIPT}")
target_compile_options(script PRIVATE -O2 -Wall)
target_link_libraries(script PRIVATE rustmanet::rustmanet)
