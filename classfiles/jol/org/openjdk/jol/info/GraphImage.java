package org.openjdk.jol.info;

import java.io.IOException;
import java.util.Map;
import java.util.SortedMap;

/**
 * A graph's picture. The upper strip is memory from its first object to its last, with the addresses of both ends; the
 * lower one is the room that they would take side by side. Colour is depth, from red for a root to violet.
 */
final class GraphImage {
    private static final int WIDTH = 1000;
    private static final int HEIGHT = 320;
    private static final int MARGIN = 50;
    private static final int STRIP_WIDTH = WIDTH - 2 * MARGIN;
    private static final int STRIP_HEIGHT = 100;
    private static final int ACTUAL_TOP = 50;
    private static final int DENSE_TOP = 180;
    private static final int WHITE = 0xffffff;
    private static final int GREY = 0xd8d8d8;
    private static final int BLACK = 0;
    private static final int[] DEPTH_COLOURS = {0xd62728, 0xff7f0e, 0xbcbd22, 0x2ca02c, 0x17becf, 0x1f77b4, 0x9467bd};
    /** 0 to f, three dots by five: an octal digit for each row. */
    private static final int[] DIGITS = {075557, 026227, 071747, 071717, 055711, 074717, 074757, 071111, 075757, 075717,
        025755, 065656, 034443, 065556, 074747, 074744};
    private static final int DOT = 3;
    private static final int DIGIT_WIDTH = 4 * DOT;

    private final Png png = new Png(WIDTH, HEIGHT);

    GraphImage(SortedMap<Long, GraphPathRecord> byAddress, long start, long end) {
        png.fill(0, 0, WIDTH, HEIGHT, WHITE);
        png.fill(MARGIN, ACTUAL_TOP, STRIP_WIDTH, STRIP_HEIGHT, GREY);
        png.fill(MARGIN, DENSE_TOP, STRIP_WIDTH, STRIP_HEIGHT, GREY);
        writeHex(Long.toHexString(start), MARGIN);
        writeHex(Long.toHexString(end), MARGIN + STRIP_WIDTH - DIGIT_WIDTH * Long.toHexString(end).length());

        long deepest = DEPTH_COLOURS.length - 1;
        for (GraphPathRecord record : byAddress.values()) {
            deepest = Math.max(deepest, record.depth());
        }
        double scale = (double) STRIP_WIDTH / (end - start);
        long packed = 0;
        for (Map.Entry<Long, GraphPathRecord> entry : byAddress.entrySet()) {
            GraphPathRecord record = entry.getValue();
            int colour = DEPTH_COLOURS[(int) (record.depth() * (DEPTH_COLOURS.length - 1L) / deepest)];
            drawObject((entry.getKey() - start) * scale, record.size() * scale, ACTUAL_TOP, colour);
            drawObject(packed * scale, record.size() * scale, DENSE_TOP, colour);
            packed += record.size();
        }
    }

    void write(String fileName) throws IOException {
        png.write(fileName);
    }

    /** Even the smallest gets a column, and a wide one a line to part it from the next. */
    private void drawObject(double left, double width, int top, int colour) {
        int columns = (int) (left + width) - (int) left;
        png.fill(MARGIN + (int) left, top, columns > 3 ? columns - 1 : Math.max(columns, 1), STRIP_HEIGHT, colour);
    }

    private void writeHex(String hex, int left) {
        for (int i = 0; i < hex.length(); i++) {
            for (int dot = 0; dot < 15; dot++) {
                if ((DIGITS[Character.digit(hex.charAt(i), 16)] >> 14 - dot & 1) != 0) {
                    png.fill(left + i * DIGIT_WIDTH + dot % 3 * DOT, ACTUAL_TOP + (dot / 3 - 7) * DOT, DOT, DOT, BLACK);
                }
            }
        }
    }
}
