namespace FastHBSpline.Text;

/// <summary>Guesses which name was meant by a mistyped one.</summary>
internal static class Spelling
{
    /// <summary>A sentence to append to a message: the nearest name if one is near, and otherwise all of them.</summary>
    public static string Suggest(string typed, IReadOnlyList<string> names) =>
        Nearest(typed, names) is { } nearest ? $"Did you mean '{nearest}'?" : $"Choose from: {string.Join(", ", names)}.";

    /// <summary>The name that is fewest edits away, if those change at most a third of it.</summary>
    public static string? Nearest(string typed, IReadOnlyList<string> names)
    {
        string? nearest = null;
        int least = int.MaxValue;
        foreach (string name in names)
        {
            int allowed = (name.Length + 1) / 3;
            if (Math.Abs(typed.Length - name.Length) > allowed) continue;
            int distance = Distance(typed.ToLowerInvariant(), name);
            if (distance <= allowed && distance < least) (nearest, least) = (name, distance);
        }

        return nearest;
    }

    // Insertions, deletions, replacements and swaps of neighbours. edits[i, j] is for the first i and j characters.
    private static int Distance(string a, string b)
    {
        int[,] edits = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                int replaced = edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                edits[i, j] = Math.Min(replaced, Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }

        return edits[a.Length, b.Length];
    }
}
