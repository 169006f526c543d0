# cmake -S . -B build -DCMAKE_PREFIX_PATH=<where FastHBSpline is installed> && cmake --build build && build/cube
cmake_minimum_required(VERSION 3.20)
project(cube LANGUAGES C)

find_package(fasthb REQUIRED)
add_executable(cube cube.c)
target_link_libraries(cube PRIVATE fasthb::fasthb m)
