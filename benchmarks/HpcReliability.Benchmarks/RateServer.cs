using System.Diagnostics;
using System.Globalization;

namespace HpcReliability.Benchmarks;

/// <summary>
/// Our side of benchmarks/compare. Like the peers, it answers each line "CASE SAMPLES" with "pf samples_per_second".
/// A case is <c>FILE,METHOD,THREADS[,NAME=VALUE...]</c>, where the names are overrides, <c>backend</c> or
/// <c>device</c>. With <c>allocation,</c> in front it gives the bytes allocated in place of Pf. <c>generator,N</c> runs
/// Philox alone for N variables.
/// </summary>
internal sealed class RateServer(string folder)
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public void Serve(TextReader requests, TextWriter answers)
    {
        while (requests.ReadLine()?.Split(' ') is [string name, string count])
        {
            long samples = long.Parse(count, Invariant);
            Func<double> run = Prepare(name.Split(','), samples);
            long start = Stopwatch.GetTimestamp();
            double value = run();
            answers.WriteLine(
                string.Create(Invariant, $"{value} {samples / Stopwatch.GetElapsedTime(start).TotalSeconds}"));
        }
    }

    private Func<double> Prepare(string[] words, long samples)
    {
        if (words is ["generator", string variables])
        {
            var generator = Pipeline.Generator(int.Parse(variables, Invariant));
            return () => generator.Run(samples);
        }

        if (words is ["allocation", .. var rest])
        {
            Func<double> run = Prepare(rest, samples);
            return () =>
            {
                long before = GC.GetTotalAllocatedBytes(precise: true);
                run();
                return GC.GetTotalAllocatedBytes(precise: true) - before;
            };
        }

        var model = Model.Load(Path.Combine(folder, words[0]));
        Method method = Enum.Parse<Method>(words[1], ignoreCase: true);
        var options =
            new AnalysisOptions { Samples = samples, Threads = int.Parse(words[2], Invariant), Backend = Backend.Simd };
        foreach (string[] setting in words[3..].Select(word => word.Split('=')))
        {
            if (setting[0] == "backend")
            {
                options = options with { Backend = Enum.Parse<Backend>(setting[1], ignoreCase: true) };
            }
            else if (setting[0] == "device")
            {
                options = options with { Device = int.Parse(setting[1], Invariant) };
            }
            else
            {
                model = model.With(setting[0], double.Parse(setting[1], Invariant));
            }
        }

        // The whole call is timed: compiling the model, and FORM before importance sampling.
        return () => Unchecked.Run(model, method, options).Pf ?? 0;
    }
}
