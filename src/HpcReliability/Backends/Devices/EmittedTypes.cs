using System.Reflection;
using System.Reflection.Emit;

namespace HpcReliability.Backends.Devices;

/// <summary>The structs that are made at run time for ILGPU to compile. Each is made once.</summary>
internal static class EmittedTypes
{
    // The project files let an assembly of this name see internal types.
    private const string AssemblyName = "HpcReliability.DevicePrograms";

    private static readonly ModuleBuilder Module = AssemblyBuilder
        .DefineDynamicAssembly(new AssemblyName(AssemblyName), AssemblyBuilderAccess.Run)
        .DefineDynamicModule(AssemblyName);

    private static readonly Dictionary<string, Type> Known = [];
    private static int started;

    /// <param name="key">The same for all that may share one type.</param>
    /// <param name="contract">The interface that it implements, if any.</param>
    /// <param name="define">Gives it its members. It may ask for other types.</param>
    public static Type Struct(string key, Type? contract, Action<TypeBuilder> define)
    {
        lock (Known)
        {
            if (!Known.TryGetValue(key, out Type? known))
            {
                TypeBuilder type = Module.DefineType(
                    $"Program{started++}", TypeAttributes.Public | TypeAttributes.Sealed, typeof(ValueType),
                    contract is null ? [] : [contract]);
                define(type);
                Known[key] = known = type.CreateType();
            }

            return known;
        }
    }
}
