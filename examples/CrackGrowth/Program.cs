// dotnet run -c Release --project examples/CrackGrowth -- [auto|simd|cuda|opencl|ilgpu-cpu]
using CrackGrowth;
using HpcReliability;

if (!Enum.TryParse(args.FirstOrDefault("auto").Replace("-", ""), ignoreCase: true, out Backend backend) ||
    !Enum.IsDefined(backend))
{
    Console.Error.WriteLine("The back end must be auto, simd, cuda, opencl or ilgpu-cpu.");
    return 2;
}

Model model = new ModelBuilder("Edge crack in a strip")
    .Parameter("cycles", 3e5)
    .Variable("depth", Distribution.Lognormal(mean: 0.5e-3, sd: 0.2e-3))   // m
    .Variable("C", Distribution.Lognormal(mean: 5e-12, sd: 1.5e-12))       // m per cycle at 1 MPa sqrt(m)
    .Variable("stress_range", Distribution.Lognormal(mean: 100, sd: 10))   // MPa
    .LimitState("fatigue", new EdgeCrack(Width: 0.05, CriticalDepth: 0.025), "depth", "C", "stress_range", "cycles")
    .Build();

try
{
    Verification result = Reliability.Verify(model, new() { Backend = backend });
    Console.WriteLine($"FORM     {result.Form.Pf:0.000e0}");
    Console.WriteLine($"SORM     {result.Sorm.Breitung:0.000e0}");
    Console.WriteLine($"Sampled  {result.Estimate.Pf:0.000e0}, COV {result.Estimate.Cov:0.0%}");
    Console.WriteLine($"{result.Status}, on {result.Run.Backend} ({result.Run.Device})");
    foreach (Warning warning in result.Warnings)
    {
        Console.WriteLine(warning.Message);
    }

    return result.Status == Status.Ok ? 0 : 1;
}
catch (DeviceException fault)
{
    Console.Error.WriteLine(fault.Message);
    return 3;
}
