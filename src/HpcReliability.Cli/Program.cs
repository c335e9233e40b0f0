return new System.CommandLine.RootCommand("Structural reliability, checked by sampling.").Parse(args).Invoke();
