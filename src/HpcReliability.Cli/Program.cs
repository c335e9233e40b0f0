using HpcReliability.Cli;

return Tool.Run(args, Terminal.OfProcess());
