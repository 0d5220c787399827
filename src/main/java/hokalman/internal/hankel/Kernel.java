package hokalman.internal.hankel;

/** How the Hankel matrix is held and multiplied. */
public enum Kernel {
  AUTO,
  DENSE,
  FFT
}
