namespace HpcReliability.Tests.Support;

internal static class LongModels
{
    /// <summary>More samples than any test waits for.</summary>
    public const string Endless = "1e15";

    /// <summary>Pf = Phi(-3 / sqrt(1.25)).</summary>
    public const double MarginPf = 3.645179045767822e-3;

    public const string Margin = """
        [variables]
        R = { dist = "normal", mean = 5.0, sd = 1.0 }
        S = { dist = "normal", mean = 2.0, sd = 0.5 }
        [limit_states]
        g = "R - S"
        """;

    /// <summary>Two curved modes, fitted maps and a correlation: every part of a stage is saved and sent.</summary>
    public const string Frame = """
        [parameters]
        size = 2.0
        [variables]
        R = { dist = "gamma", mean = 5.0, sd = 0.6 }
        S = { dist = "gumbel", mean = 2.0, sd = 0.5 }
        T = { dist = "lognormal", mean = 1.0, sd = 0.3 }
        [limit_states]
        bending = "size * R - S^1.2"
        shear = "size * R - 2.5 * T - 0.2 * S * T"
        [[correlation]]
        between = ["S", "T"]
        rho = 0.3
        """;

    /// <summary>The arguments of a command such as "run --method crude" on a model file, with JSON output.</summary>
    public static string[] Arguments(string command, string model, params string[] more) =>
        [.. command.Split(' '), model, "--format", "json", "--backend", "simd", .. more];
}
