using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using HpcReliability.Benchmarks;
using Perfolizer.Horology;

if (args is ["serve", string folder])
{
    new RateServer(folder).Serve(Console.In, Console.Out);
    return 0;
}

if (args is ["instructions", string tools, string architecture])
{
    try
    {
        new GpuInstructions(tools, architecture).Print(Console.Out);
        return 0;
    }
    catch (IOException fault)
    {
        Console.Error.WriteLine(fault.Message);
        return 1;
    }
}

// The stages are compiled when they first run, so a process of its own for each would add only a build.
Job job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance)
    .WithIterationTime(TimeInterval.FromMilliseconds(100)).WithWarmupCount(3).WithIterationCount(10);
IConfig config = DefaultConfig.Instance.AddJob(job.AsDefault()).AddDiagnoser(MemoryDiagnoser.Default);
var switcher = BenchmarkSwitcher.FromAssembly(typeof(RateServer).Assembly);
bool failed = switcher.Run(args is [] ? ["--filter", "*"] : args, config)
    .Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success));
return failed ? 1 : 0;
