using HpcReliability.Reporting.Documents;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Cli;

/// <summary>
/// Much of a short run goes on loading code. While the main thread reads the model and searches for design points, a
/// second core loads what comes next, by drawing one sample and writing one value that nobody reads.
/// </summary>
internal static class WarmUp
{
    private const string SmallModel = """
        variables.x = { dist = "normal", mean = 3, sd = 1 }
        limit_states.g = "x"
        """;

    public static void Start(string[] args)
    {
        if (args.Length > 1 && Environment.ProcessorCount > 1)
        {
            new Thread(() => Run(args)) { IsBackground = true }.Start();
        }
    }

    private static void Run(string[] args)
    {
        try
        {
            if (!Tool.Commands.Any(command => command.IsOneAnalysis && command.Name == args[0]))
            {
                return;
            }

            Reliability.Run(
                Model.Parse(SmallModel), Method.Crude, new() { Samples = 1, Threads = 1, Backend = Backend.Simd });
            if (args.Any(argument => argument is "json" or "--format=json"))
            {
                _ = JsonOutput.Document(RunRecord.Sha256(SmallModel), json => json.Number(SmallModel, 0.1));
            }
        }
        catch (Exception)
        {
            // If the fault matters, the real run meets it too, and reports it.
        }
    }
}
