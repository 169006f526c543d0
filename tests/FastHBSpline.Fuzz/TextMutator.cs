using System.Text;
using System.Text.RegularExpressions;

namespace FastHBSpline.Fuzz;

/// <summary>Damages valid texts token by token, so that most results get past the first checks of a reader.</summary>
internal sealed partial class TextMutator(IEnumerable<string> samples, params string[] vocabulary)
{
    private static readonly string[] Numbers =
    [
        "0", "1", "2", "3", "4", "7", "17", "-1", "-0", "0.5", "1e-9", "1e-300", "5e-324", "1e30", "1e308",
        "1e999", "nan", "inf", "0,5", "1.0D-3", "65536", "100000", "2147483647", "2147483648", "-2147483648",
        "9223372036854775807", "0.9999999999999999",
    ];

    private static readonly string[] Marks =
    [
        "", " ", "\n", "\r", "\0", "\"", "'", "\\", "#", ",", ".", "=", "[", "]", "{", "}", "(", ")", "<", ">", "-",
        "\u2212", "\u201C", "İ", "😀",
    ];

    private readonly string[][] samples =
        [.. samples.Select(text => Token().Matches(text).Select(match => match.Value).ToArray())];

    public byte[] Generate(Random random)
    {
        List<string> tokens = [.. Pick(random, samples)];
        do Mutate(tokens, random);
        while (tokens.Count > 0 && random.Next(2) == 0);

        Encoding encoding = random.Next(50) switch { 0 => Encoding.Unicode, 1 => Encoding.Latin1, _ => Encoding.UTF8 };
        byte[] bytes = encoding.GetBytes(string.Concat(tokens));
        if (bytes.Length > 0 && random.Next(20) == 0) bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
        return bytes;
    }

    public static T Pick<T>(Random random, IReadOnlyList<T> items) => items[random.Next(items.Count)];

    private void Mutate(List<string> tokens, Random random)
    {
        int at = random.Next(tokens.Count), span = Math.Min(1 + random.Next(1 << random.Next(7)), tokens.Count - at);
        int number = tokens.FindIndex(at, token => token is [>= '0' and <= '9', ..]);
        int word = tokens.FindIndex(at, token => token is [var first, ..] && char.IsLetter(first));
        string[] donor = Pick(random, samples);
        switch (random.Next(12))
        {
            case < 4 when number >= 0: tokens[number] = Pick(random, Numbers); break;
            case 4 when word >= 0: tokens[word] = Pick(random, vocabulary); break;
            case 5: tokens.RemoveRange(at, span); break;
            case 6: tokens.InsertRange(at, tokens.GetRange(at, span)); break;
            case 7: tokens.InsertRange(at, donor.Skip(random.Next(donor.Length)).Take(span)); break;
            case 8: tokens.Insert(at, Pick(random, Marks)); break;
            case 9 when random.Next(10) == 0: tokens.RemoveRange(at, tokens.Count - at); break;
            case 10 when random.Next(10) == 0: tokens[at] = Repeat(string.Concat(tokens.Skip(at).Take(span % 5)), random); break;
            default: tokens[at] = Pick(random, donor); break;
        }
    }

    private static string Repeat(string piece, Random random) =>
        string.Concat(Enumerable.Repeat(piece, Math.Min(1 << random.Next(18), 1_000_000 / (piece.Length + 1))));

    [GeneratedRegex(@"\d[\d.]*(?:[eE][-+]?\d+)?|\w+|[ \t]+|[\s\S]")]
    private static partial Regex Token();
}
