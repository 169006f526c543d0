Task("Sanitize")
    .Description("Runs the C shims and the PARDISO double under AddressSanitizer and UndefinedBehaviorSanitizer.")
    .IsDependeeOf("Checks")
    .Does(() =>
    {
        if (!HasCToolchain() || IsRunningOnWindows())
        {
            Skip("the sanitisers need CMake with GCC or Clang");
            return;
        }

        const string Folder = "artifacts/native-sanitized";
        Run("cmake", "-S", "native", "-B", Folder, "-DCMAKE_BUILD_TYPE=Debug", "-DFASTHB_SANITIZE=ON");
        Run("cmake", "--build", Folder, "--parallel");
        Run("ctest", "--test-dir", Folder, "--output-on-failure", "--no-tests=error");
    });
