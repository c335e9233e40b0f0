using HpcReliability.Sampling.MarkovChains;

namespace HpcReliability.Analyses.Verifying;

/// <summary>One search for failures by Markov chains.</summary>
/// <param name="Widens">Whether it is a <see cref="WidenedSearch"/>, or else subset simulation.</param>
/// <param name="Number">Searches of one kind are independent if their numbers differ.</param>
/// <param name="Chains">How many chains it runs.</param>
/// <param name="FirstPoints">How many points it starts from.</param>
/// <param name="LogFloor">Subset simulation gives up at a level that is less probable than this.</param>
internal sealed record ChainSearch(
    bool Widens, int Number, int Chains, int FirstPoints, double LogFloor = double.NegativeInfinity);
