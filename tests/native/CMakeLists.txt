# Part of the build in native/. Nothing here is installed.

add_library(pardiso_double SHARED pardiso_double.c)
add_executable(pardiso_double_test pardiso_double_test.c)
target_link_libraries(pardiso_double_test PRIVATE pardiso_double)
add_test(NAME pardiso_double COMMAND pardiso_double_test)

if(TARGET fasthb_cholmod)
    add_executable(cholmod_test cholmod_test.c)
    target_link_libraries(cholmod_test PRIVATE fasthb_cholmod)
    add_test(NAME cholmod COMMAND cholmod_test)
endif()

if(TARGET fasthb_petsc)
    add_executable(petsc_test petsc_test.c)
    target_link_libraries(petsc_test PRIVATE fasthb_petsc)
    add_test(NAME petsc COMMAND petsc_test alone)
    add_test(NAME petsc_on_three_ranks COMMAND ${MPIEXEC_EXECUTABLE} -n 3 --oversubscribe
        --mca pml ob1 --mca btl self,vader --mca btl_vader_single_copy_mechanism none --mca oob_tcp_if_include lo
        $<TARGET_FILE:petsc_test>)
    # Open MPI keeps memory of its own to the end. Whole stacks let the suppressions tell it from ours and from PETSc's.
    set_tests_properties(petsc petsc_on_three_ranks PROPERTIES TIMEOUT 300 ENVIRONMENT
        "OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1;ASAN_OPTIONS=fast_unwind_on_malloc=0;\
LSAN_OPTIONS=print_suppressions=0:suppressions='${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp'")
endif()
