package hokalman.internal.io.arrays;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Files in the formats that no library of the tests writes. */
public final class Specimens {
  /** The Markov parameters of A = 0.5, B = 1, C = 1, D = 2. */
  public static final double[] S = {2, 1, 0.5, 0.25, 0.125};

  private Specimens() {}

  /** A WAV file of S / 4, with a chunk of odd length before the data. */
  public static byte[] wav(int bits, boolean floating, boolean extensible) {
    int bytes = bits / 8;
    ByteBuffer file = ByteBuffer.allocate(200).order(ByteOrder.LITTLE_ENDIAN);
    short code = (short) (floating ? 3 : 1);
    file.put("RIFF    WAVEfmt ".getBytes(UTF_8)).putInt(extensible ? 40 : 16);
    file.putShort(extensible ? (short) 0xfffe : code)
        .putShort((short) 2)
        .putInt(8000)
        .putInt(16000 * bytes);
    file.putShort((short) (2 * bytes)).putShort((short) bits);
    if (extensible) {
      file.putShort((short) 22).putShort((short) bits).putInt(3).putShort(code);
      file.put(java.util.HexFormat.of().parseHex("000000001000800000aa00389b71"));
    }
    file.put("LIST".getBytes(UTF_8))
        .putInt(3)
        .putInt(0)
        .put("data".getBytes(UTF_8))
        .putInt(10 * bytes);
    for (int i = 0; i < 10; i++) {
      double value = S[i / 2] / (i % 2 == 0 ? 4 : -4);
      long word =
          floating
              ? Float.floatToIntBits((float) value)
              : (long) Math.scalb(value, bits - 1) + (bits == 8 ? 128 : 0);
      for (int b = 0; b < bytes; b++) {
        file.put((byte) (word >> (8 * b)));
      }
    }
    return Arrays.copyOf(file.putInt(4, file.position() - 8).array(), file.position());
  }

  /** A dataset 58 of five singles at node {@code response}, for a force at node 9. */
  public static String universal(String opening, int response, String data) {
    return "    -1\n"
        + opening
        + "\nA title\nNONE\nNONE\nNONE\nNONE\n"
        + "%5d%10d%5d%10d %-10s%10d%4d %-10s%10d%4d\n"
            .formatted(1, 0, 0, 0, "NONE", response, 3, "NONE", 9, -1)
        + "         2         5         1  0.00000E+00  2.50000E-01  0.00000E+00\n"
        + "         0    0    0    0 NONE                 NONE\n".repeat(4)
        + data
        + "    -1\n";
  }
}
