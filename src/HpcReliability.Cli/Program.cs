using HpcReliability.Cli;
using HpcReliability.Cli.LongRuns;
using HpcReliability.Cli.Mpi;
using HpcReliability.Cli.Shell;

WarmUp.Start(args);

// Never disposed: a signal that came while the process ends would replace its exit code.
var interrupts = new Interrupts();
Terminal terminal = Terminal.OfProcess(interrupts.Listen, interrupts.ExpectEnd);
return Launcher.Find(Environment.GetEnvironmentVariable) is { } launcher
    ? MpiJob.Run(args, terminal, interrupts, launcher)
    : Tool.Run(args, terminal);
