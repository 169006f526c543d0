using FastHBSpline.Cli.Commands;

namespace FastHBSpline.Cli;

internal static class Program
{
    private static int Main(string[] arguments)
    {
        WarmUp.StartFor(arguments);

        // The session outlives the message, because mpirun kills all ranks as soon as one of them has ended with an error.
        using var session = new Session();
        try
        {
            return (int)CommandLine.Run(arguments, session);
        }
        catch (Exception error) when (Failure.From(error) is { } failure)
        {
            Screen.Errors.Error(failure.Message);
            if (!Session.IsLeader && IsAlone(session))
                Screen.OpenErrors().Error($"rank {Communicator.LaunchedRank}: {failure.Message}");
            if (session.World is { IsBroken: true } world) world.Abort((int)failure.Status);
            return (int)failure.Status;
        }
    }

    // Whether the leader does not know of this rank's error. Without MPI there is no asking it, but if it has the same
    // error, mpirun soon ends this rank.
    private static bool IsAlone(Session session) =>
        session.World?.IsBroken ?? !session.Token.WaitHandle.WaitOne(TimeSpan.FromSeconds(5));
}
