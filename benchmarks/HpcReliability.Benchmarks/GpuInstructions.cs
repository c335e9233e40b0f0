using System.Diagnostics;
using System.Reflection;
using System.Text.RegularExpressions;
using HpcReliability.Backends.Devices;
using HpcReliability.Backends.Devices.Code;
using HpcReliability.Jobs;
using HpcReliability.Proofs;

namespace HpcReliability.Benchmarks;

/// <summary>Assembles the crude sampling kernels of the speed models with NVIDIA's tools, which need no GPU.</summary>
/// <param name="tools">The folder of ptxas and nvdisasm.</param>
/// <param name="architecture">Such as sm_80.</param>
internal sealed partial class GpuInstructions(string tools, string architecture)
{
    /// <summary>The targets are the counts for sm_80 of kernels written by hand in CUDA C++.</summary>
    private static readonly (string Name, Func<Model> Load, int Target)[] Cases =
    [
        ("rs", () => Speed("rs"), 219),
        ("rp8", () => Speed("rp8"), 743),
        ("fad", () => Speed("fad"), 1019),
        ("linear, n = 100", () => Speed("linear").With("n", 100), 10_418),
    ];

    public void Print(TextWriter output)
    {
        output.WriteLine($"Machine instructions for one sample of crude sampling on {architecture}");
        WriteRow("model", "registers", "spilt bytes", "instructions", "FP64", "target", "screened out");
        foreach ((string name, Func<Model> load, int target) in Cases)
        {
            var job = new SamplingJob(load().Compiled, Mixture.Standard, 1, 0);
            var program = new DeviceProgram(job.Model.Graph, [job.Model.System]);
            var sampling = Assemble(KernelForm.For(job, ProgramEmitter.TypeOf(program), takesPoints: false).Kernel);
            (double all, double fp64) = sampling.Code.OfOneSample();
            int[] inputs = SafeBall.Of(job.Model).Inputs;
            int pairs = inputs.DistinctBy(input => input / 2).Count();
            string screened = inputs.Length > SafeBall.MostInputs
                ? "-"
                : $"{Assemble(KernelCompiler.Screening(pairs, typeof(WarpTeam))).Code.OfOneSample().All:F0}";
            WriteRow(
                name, sampling.Registers, sampling.Spilt, $"{all:F0}", $"{fp64:F0}",
                architecture == "sm_80" ? $"{target}" : "-", screened);
        }

        void WriteRow(string name, params string[] cells) =>
            output.WriteLine($"{name,-16}{string.Concat(cells.Select(cell => $"{cell,14}"))}");
    }

    private static Model Speed(string name) =>
        Model.Load(Path.Combine(AppContext.BaseDirectory, "speed", $"{name}.toml"));

    private (string Registers, string Spilt, MachineCode Code) Assemble(MethodInfo kernel)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("hpcrel-");
        try
        {
            string ptx = Path.Combine(folder.FullName, "kernel.ptx"), binary = Path.ChangeExtension(ptx, "cubin");
            File.WriteAllText(ptx, KernelCompiler.PtxOf(kernel));
            string log = Run("ptxas", $"-arch={architecture}", "-v", ptx, "-o", binary);
            int spilt = Spills().Matches(log).Sum(match => int.Parse(match.Groups[1].ValueSpan, null));
            return (Registers().Match(log).Groups[1].Value, $"{spilt}", new MachineCode(Run("nvdisasm", "-c", binary)));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private string Run(string tool, params string[] arguments)
    {
        var start = new ProcessStartInfo(Path.Combine(tools, tool), arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        Task<string> error = process.StandardError.ReadToEndAsync();
        string text = process.StandardOutput.ReadToEnd() + error.Result;
        process.WaitForExit();
        return process.ExitCode == 0 ? text : throw new IOException($"{tool} failed: {text}");
    }

    [GeneratedRegex(@"Used (\d+) registers")]
    private static partial Regex Registers();

    [GeneratedRegex(@"(\d+) bytes spill stores")]
    private static partial Regex Spills();
}
