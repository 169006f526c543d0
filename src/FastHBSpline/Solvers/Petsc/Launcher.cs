using System.Globalization;

namespace FastHBSpline.Solvers.Petsc;

/// <summary>What the environment says about the launcher, such as mpirun or srun, that started this process.</summary>
internal static class Launcher
{
    /// <summary>Open MPI; MPICH and Intel MPI; MVAPICH; a Slurm job step, as opposed to the batch script around it.</summary>
    private static readonly (string Size, string Rank)[] Variables =
    [
        ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"),
        ("PMI_SIZE", "PMI_RANK"),
        ("MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_RANK"),
        ("SLURM_STEP_NUM_TASKS", "SLURM_PROCID"),
    ];

    /// <summary>Whether there is no sign of any launcher.</summary>
    public static bool IsAbsent => Find() is null && Number("PMIX_RANK") is null;

    public static (int Rank, int Size)? Find()
    {
        foreach (var (size, rank) in Variables)
            if (Number(size) is int count and > 0 && Number(rank) is int index) return (index, count);
        return null;
    }

    private static int? Number(string variable) =>
        int.TryParse(Environment.GetEnvironmentVariable(variable), NumberStyles.None, CultureInfo.InvariantCulture, out int value)
            ? value
            : null;
}
