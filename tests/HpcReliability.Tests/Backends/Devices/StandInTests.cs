using System.Runtime.InteropServices;
using HpcReliability.Backends.Devices.Discovery;

namespace HpcReliability.Tests.Backends.Devices;

/// <summary>The stand-in driver on small kernels of known effect. The other tests rest on its strictness.</summary>
public sealed unsafe class StandInTests
{
    // With x = 1 + 2^-30, x * x less its rounded value is 2^-60.
    private const string Factor = "0d3FF0000000400000", Square = "0d3FF0000000800000";

    [Theory]
    [InlineData($"mul.f64 %fd1, {Factor}, {Factor}; sub.f64 %fd0, %fd1, {Square};", 1)]
    [InlineData($"mul.f64 %fd1, {Factor}, {Factor}; sub.f64 %fd0, {Square}, %fd1;", -1)]
    [InlineData($"mul.f64 %fd1, {Factor}, {Factor}; neg.f64 %fd2, {Square}; add.f64 %fd0, %fd2, %fd1;", 1)]
    [InlineData($"mul.rn.f64 %fd1, {Factor}, {Factor}; sub.f64 %fd0, %fd1, {Square};", 0)]
    [InlineData($"mul.f64 %fd1, {Factor}, {Factor}; sub.rn.f64 %fd0, %fd1, {Square};", 0)]
    public void ItFusesExactlyWhereBothRoundingModesAreMissing(string body, int sign) =>
        Assert.All(Run(body), value => Assert.Equal(Math.ScaleB(sign, -60), value));

    [Fact]
    public void AShuffleWaitsForLanesThatTookALongerWay()
    {
        double[] values = Run("""
            setp.lt.s32 %p0, %r0, 7; @%p0 bra Late;
            Meet: shfl.sync.up.b32 %r1, %r0, 2, 0, 4294967295; shfl.sync.idx.b32 %r2, %r0, 3, 31, 4294967295;
            add.s32 %r1, %r1, %r2; cvt.rn.f64.s32 %fd0, %r1; bra End;
            Late: add.s32 %r0, %r0, 100; bra Meet;
            """);

        Assert.Equal(
            Enumerable.Range(0, 32).Select(lane => lane < 2 ? lane : lane - 2).Select(i => i + (i < 7 ? 203.0 : 103)),
            values);
    }

    [Theory]
    [InlineData("setp.lt.s32 %p0, %r0, 7; @%p0 bra.uni End;", "marked uniform")]
    [InlineData("setp.lt.s32 %p0, %r0, 7; @%p0 bra End; shfl.sync.up.b32 %r1, %r0, 1, 0, 4294967295;", "never come")]
    [InlineData("ld.global.f64 %fd0, [%rd0+8];", "outside every allocation")]
    [InlineData("ld.global.f64 %fd0, [%rd0+4];", "misaligned")]
    [InlineData("ex2.approx.f64 %fd0, %fd1;", "does not know 'ex2.approx.f64'")]
    public void ItRefusesWhatBreaksPtxOrIsUnknown(string body, string message) =>
        Assert.Contains(message, Assert.Throws<InvalidOperationException>(() => Run(body)).Message);

    /// <summary>Each lane of one warp has its number in %r0, and leaves a result in %fd0.</summary>
    private static double[] Run(string body)
    {
        CudaStandIn.Require();
        string ptx = $$"""
            .visible .entry kernel(.param .b64 results) {
            .reg .pred %p<1>; .reg .b32 %r<3>; .reg .b64 %rd<2>; .reg .f64 %fd<3>;
            mov.b32 %r0, %tid.x; ld.param.b64 %rd0, [results]; mul.wide.u32 %rd1, %r0, 8; add.u64 %rd0, %rd0, %rd1;
            {{body}}
            End: st.global.f64 [%rd0], %fd0; ret; }
            """;
        nint context, memory, module, kernel, bytes = sizeof(nint), text = Marshal.StringToHGlobalAnsi(ptx);
        nint* extra = stackalloc nint[] { 1, (nint)(&memory), 2, (nint)(&bytes), 0 };
        fixed (byte* name = "kernel"u8)
        {
            Call("cuCtxCreate_v2", (nint)(&context));
            Call("cuMemAlloc_v2", (nint)(&memory), 32 * sizeof(double));
            Call("cuModuleLoadDataEx", (nint)(&module), text);
            Call("cuModuleGetFunction", (nint)(&kernel), module, (nint)name);
            Call("cuLaunchKernel", kernel, 1, 1, 1, 32, 1, 1, 0, 0, 0, (nint)extra);
        }

        Marshal.FreeHGlobal(text);
        return new Span<double>((void*)memory, 32).ToArray();
    }

    /// <summary>In C's calling convention, further arguments do no harm.</summary>
    private static void Call(string function, params nint[] given)
    {
        nint[] a = [.. given, .. new nint[11]];
        var call = (delegate* unmanaged<nint, nint, nint, nint, nint, nint, nint, nint, nint, nint, nint, int>)
            NativeLibrary.GetExport(Drivers.Load(Backend.Cuda), function);
        if (call(a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8], a[9], a[10]) is not 0 and var error)
        {
            nint text;
            Call("cuGetErrorString", error, (nint)(&text));
            throw new InvalidOperationException(Marshal.PtrToStringAnsi(text));
        }
    }
}
