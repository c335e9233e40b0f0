namespace HpcReliability.Modeling;

/// <summary>What is known to have happened, so that every probability is conditional on it.</summary>
/// <param name="Given">The event that happened, in terms of the limit states; null if there is none.</param>
/// <param name="Observations">The measurements.</param>
/// <param name="Nodes">All that it reads: the event's g and the measurements' residuals.</param>
internal sealed record Evidence(FailureLogic? Given, Observation[] Observations, int[] Nodes);

/// <summary>A measurement with a normal error.</summary>
/// <param name="Text">The formula of what was measured.</param>
/// <param name="Value">The reading.</param>
/// <param name="Sd">The standard deviation of its error.</param>
/// <param name="Residual">The node of (formula - value) / sd.</param>
internal sealed record Observation(string Text, double Value, double Sd, int Residual);

/// <summary>A family of limit states in order of time.</summary>
/// <param name="Name">The family.</param>
/// <param name="Steps">
/// The index and the place in the model of each member that the system uses, earliest first.
/// </param>
internal sealed record Timeline(string Name, (int Index, int Mode)[] Steps);
