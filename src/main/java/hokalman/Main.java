package hokalman;

import hokalman.internal.cli.Cli;

/** The entry point of the command line and of spark-submit. */
public final class Main {
  private Main() {}

  /** Runs a command. The process ends with its exit code, except where YARN must be told. */
  public static void main(String[] args) {
    Cli.main(args);
  }
}
