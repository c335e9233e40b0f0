using HpcReliability.Compilation;
using HpcReliability.Kernels;
using ILGPU;

namespace HpcReliability.Backends.Devices.Code;

/// <summary>
/// Walks the instructions of a <see cref="DeviceProgram"/> that is too long to compile. All threads are at the same
/// instruction, so they never diverge, but every value makes a trip through memory. It needs the coordinates
/// there too: see <see cref="InMemory"/>.
/// </summary>
internal readonly struct Interpreter<TPrimitives> : IProgram where TPrimitives : struct, IPrimitives
{
    public static bool MayHaveEvents => true;

    public static double Run<TSample>(TSample sample, Workspace space, ArrayView<int> code, Launch launch)
        where TSample : struct, ISample<TSample>
    {
        for (int at = 0; at < launch.CodeLength; at += DeviceProgram.Fields)
        {
            var op = (Op)code[at];
            double a = Operand(space, code[at + 2]), b = Operand(space, code[at + 3]), c = Operand(space, code[at + 4]);
            double result = op switch
            {
                DeviceProgram.Copy => a,
                Op.Lookup => space.Lookup(a, ~code[at + 3]),
                >= Primitive.First => TPrimitives.Apply((int)op, a, b),
                _ => LaneFunctions.Apply<Scalar>(op, a, b, c).Value,
            };
            space.Write(code[at + 1], result);
        }

        return space.Read(Workspace.FirstOutputRow(launch.Dimension));
    }

    private static double Operand(Workspace space, int place) => place < 0 ? space.Number(~place) : space.Read(place);
}
