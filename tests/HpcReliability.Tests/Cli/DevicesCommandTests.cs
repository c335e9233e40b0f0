using System.Text.Json;
using HpcReliability.Backends.Devices.Discovery;
using HpcReliability.Tests.Backends.Devices;

namespace HpcReliability.Tests.Cli;

public class DevicesCommandTests
{
    [Fact]
    public void EveryBackendIsListedOrExplained()
    {
        ToolOutput json = Hpcrel.Run("devices", "--format", "json");
        ToolOutput text = Hpcrel.Run("devices"), csv = Hpcrel.Run("devices", "--format", "csv");

        ResultSchema.AssertConforms(json);
        JsonElement[] devices = [.. json["devices"].EnumerateArray()];
        Assert.Equal((0, 0, 0), (json.Exit, text.Exit, csv.Exit));
        Assert.Equal(
            ["cuda", "ilgpu-cpu", "opencl", "simd"],
            devices.Concat(json["missing"].EnumerateArray())
                .Select(each => each.GetProperty("backend").GetString()).Distinct().Order());
        Assert.All(devices, device => Assert.Contains(device.GetProperty("name").GetString(), text.Out));
        Assert.Equal(1 + devices.Length, csv.Out.TrimEnd().Split('\n').Length);
    }

    [Fact]
    public void OneDeviceIsMeasuredOnAModel()
    {
        DeviceInfo device = Hardware.Require(Backend.OpenCL);

        ToolOutput output = Hpcrel.Run(
            "devices", Repository.PathOf("benchmarks/problems/rp14.toml"), "--seconds", "0.01", "--format", "json",
            "--backend", "opencl", "--device", $"{device.Index}");

        ResultSchema.AssertConforms(output);
        Assert.Equal((0, 1), (output.Exit, output["devices"].GetArrayLength()));
        Assert.Equal(device.Name, output["devices.0.name"].GetString());
        Assert.True(output.Number("devices.0.samples_per_second") > 0);
    }

    [Fact]
    public void WithoutAModelTheMeasureIsOfAnExample() =>
        Assert.Matches(
            "(?s)samples/s.*crude sampling on 'Pipe",
            Hpcrel.Run("devices", "--backend", "simd", "--seconds", "0.01").Out);

    [Theory]
    [InlineData(2, "--device needs --backend", "--device 0")]
    [InlineData(2, "--seconds must be", "--seconds 0")]
    [InlineData(2, "no file 'absent.toml'", "absent.toml")]
    [InlineData(3, "There is no CUDA device", "--backend cuda --device 999")]
    public void WhatCannotBeDoneIsRefused(int exit, string message, string arguments)
    {
        ToolOutput output = Hpcrel.Run(["devices", .. arguments.Split(' ')]);

        Assert.Equal((exit, ""), (output.Exit, output.Out));
        Assert.Contains(message, output.Error);
    }
}
