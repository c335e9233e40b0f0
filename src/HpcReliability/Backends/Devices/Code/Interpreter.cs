using HpcReliability.Compilation;
using ILGPU;

namespace HpcReliability.Backends.Devices;

/// <summary>
/// Walks the instructions of a <see cref="DeviceProgram"/> that is too long to compile. All threads are at the same
/// instruction, so they never diverge, but every value makes a trip through memory.
/// </summary>
internal readonly struct Interpreter : IProgram
{
    public static void Run(Workspace space, ArrayView<int> code, int codeLength)
    {
        for (int at = 0; at < codeLength; at += DeviceProgram.Fields)
        {
            var op = (Op)code[at];
            double a = Operand(space, code[at + 2]), b = Operand(space, code[at + 3]), result;
            if (op == Op.Lookup)
            {
                result = space.Lookup(a, ~code[at + 3]);
            }
            else
            {
                result = op == Op.If ? DeviceFunctions.If(a, b, Operand(space, code[at + 4])) : Apply(op, a, b);
            }

            space.Write(code[at + 1], result);
        }
    }

    private static double Operand(Workspace space, int place) => place < 0 ? space.Number(~place) : space.Read(place);

    private static double Apply(Op op, double a, double b) => op switch
    {
        Op.Negate => DeviceFunctions.Negate(a),
        Op.Abs => DeviceFunctions.Abs(a),
        Op.Sqrt => DeviceFunctions.Sqrt(a),
        Op.Exp => DeviceFunctions.Exp(a),
        Op.Log => DeviceFunctions.Log(a),
        Op.Sin => DeviceFunctions.Sin(a),
        Op.Cos => DeviceFunctions.Cos(a),
        Op.Tan => DeviceFunctions.Tan(a),
        Op.Asin => DeviceFunctions.Asin(a),
        Op.Acos => DeviceFunctions.Acos(a),
        Op.Atan => DeviceFunctions.Atan(a),
        Op.Sinh => DeviceFunctions.Sinh(a),
        Op.Cosh => DeviceFunctions.Cosh(a),
        Op.Tanh => DeviceFunctions.Tanh(a),
        Op.Gamma => DeviceFunctions.Gamma(a),
        Op.Add => a + b,
        Op.Subtract => a - b,
        Op.Multiply => a * b,
        Op.Divide => a / b,
        Op.Pow => DeviceFunctions.Pow(a, b),
        Op.Atan2 => DeviceFunctions.Atan2(a, b),
        Op.Min => DeviceFunctions.Min(a, b),
        Op.Max => DeviceFunctions.Max(a, b),
        Op.Less => DeviceFunctions.Less(a, b),
        Op.LessOrEqual => DeviceFunctions.LessOrEqual(a, b),
        Op.Either => DeviceFunctions.Either(a, b),
        Op.Both => DeviceFunctions.Both(a, b),

        // DeviceProgram.Copy is all that remains.
        _ => a,
    };
}
