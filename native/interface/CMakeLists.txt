# The C interface: libfasthb, which loads one of the kernels that the Cake target Kernels has compiled from C#.

set(FASTHB_KERNELS "${PROJECT_SOURCE_DIR}/../artifacts/kernels" CACHE PATH "The folder of the compiled kernels")
find_package(Threads REQUIRED)

add_library(fasthb SHARED fasthb.c fasthb_kernel.c)
add_library(fasthb::fasthb ALIAS fasthb)
target_include_directories(fasthb PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_definitions(fasthb PRIVATE _GNU_SOURCE FASTHB_LIBRARY_SUFFIX="${CMAKE_SHARED_LIBRARY_SUFFIX}")
target_link_libraries(fasthb PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
set_target_properties(fasthb PROPERTIES SOVERSION 1 LIBRARY_OUTPUT_DIRECTORY $<1:${CMAKE_BINARY_DIR}/interface>)

# Built even without kernels, so that clang-tidy sees them.
add_executable(interface_test ../../tests/native/interface_test.c)
add_executable(interface_misuse_test ../../tests/native/interface_misuse_test.c)
add_executable(c_example ../../examples/c/cube.c)
foreach(program interface_test interface_misuse_test c_example)
    target_link_libraries(${program} PRIVATE fasthb Threads::Threads m)
endforeach()

if(NOT EXISTS "${FASTHB_KERNELS}/version.txt")
    message(STATUS "There are no kernels in ${FASTHB_KERNELS}, so the C interface is neither tested nor installed")
    return()
endif()

file(STRINGS "${FASTHB_KERNELS}/version.txt" FASTHB_VERSION)
file(GLOB kernels "${FASTHB_KERNELS}/*${CMAKE_SHARED_LIBRARY_SUFFIX}")
foreach(kernel IN LISTS kernels)
    configure_file("${kernel}" "${CMAKE_BINARY_DIR}/interface" COPYONLY)
endforeach()

add_test(NAME interface COMMAND interface_test)
add_test(NAME interface_misuse COMMAND interface_misuse_test)
add_test(NAME c_example COMMAND c_example)
set_tests_properties(interface interface_misuse c_example PROPERTIES TIMEOUT 300 ENVIRONMENT
    "LSAN_OPTIONS=print_suppressions=0:suppressions='${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp'")

include(CMakePackageConfigHelpers)
string(REGEX MATCH "^[0-9.]+" FASTHB_NUMBER "${FASTHB_VERSION}")
write_basic_package_version_file(fasthb-config-version.cmake VERSION ${FASTHB_NUMBER} COMPATIBILITY SameMajorVersion)
# Relative to the file, so that an installation can be moved.
file(RELATIVE_PATH FASTHB_INCLUDE_FROM_LIB "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(fasthb.pc.in fasthb.pc @ONLY)

install(TARGETS fasthb EXPORT fasthb)
install(FILES ${kernels} TYPE LIB)
install(FILES ../fasthb.h TYPE INCLUDE)
install(EXPORT fasthb FILE fasthb-config.cmake NAMESPACE fasthb:: DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/fasthb)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/fasthb-config-version.cmake" DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/fasthb)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/fasthb.pc" DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES leaks.supp DESTINATION ${CMAKE_INSTALL_DATADIR}/fasthb)
install(FILES ../../LICENSE ../../THIRD-PARTY-NOTICES.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/fasthb)
install(DIRECTORY "${FASTHB_KERNELS}/dotnet" DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/fasthb)
