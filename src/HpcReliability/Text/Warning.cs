namespace HpcReliability;

/// <summary>Something the reader of a result should know.</summary>
/// <param name="Code">A stable name for scripts: one of <see cref="WarningCodes"/>.</param>
/// <param name="Message">The finding in words, with what to try.</param>
public sealed record Warning(string Code, string Message);
