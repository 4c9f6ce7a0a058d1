package org.openjdk.jol.info;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.zip.CRC32;
import java.util.zip.DeflaterOutputStream;

/** Coloured rectangles as a PNG file. The library's own encoder needs AWT, which newvm lacks. */
final class Png {
    private static final long SIGNATURE = 0x89504e470d0a1a0aL;
    private static final byte BITS_PER_COLOUR = 8;
    private static final byte TRUE_COLOUR = 2;

    private final int width;
    private final int height;
    /** Each is a 0, for "not filtered", and then three bytes a pixel. */
    private final byte[][] rows;

    Png(int width, int height) {
        this.width = width;
        this.height = height;
        rows = new byte[height][1 + 3 * width];
    }

    void fill(int left, int top, int columns, int lines, int rgb) {
        for (int i = 0; i < 3 * columns; i++) {
            rows[top][1 + 3 * left + i] = (byte) (rgb >> 16 - i % 3 * 8);
        }
        for (int y = top + 1; y < top + lines; y++) {
            System.arraycopy(rows[top], 1 + 3 * left, rows[y], 1 + 3 * left, 3 * columns);
        }
    }

    /** An earlier file of that name stays until the new one is whole. */
    void write(String fileName) throws IOException {
        byte[] bytes = encode();
        Path file = Path.of(fileName);
        Path part = file.resolveSibling(".png-" + Long.toHexString(System.nanoTime()));
        try {
            Files.write(part, bytes, StandardOpenOption.CREATE_NEW);
            Files.move(part, file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException failure) {
            part.toFile().delete();
            throw new IOException(fileName, failure);
        }
    }

    private byte[] encode() throws IOException {
        ByteArrayOutputStream pixels = new ByteArrayOutputStream();
        try (DeflaterOutputStream deflater = new DeflaterOutputStream(pixels)) {
            for (byte[] row : rows) {
                deflater.write(row);
            }
        }
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(file);
        out.writeLong(SIGNATURE);
        writeChunk(out, "IHDR",
                ByteBuffer.allocate(13).putInt(width).putInt(height).put(BITS_PER_COLOUR).put(TRUE_COLOUR).array());
        writeChunk(out, "IDAT", pixels.toByteArray());
        writeChunk(out, "IEND", new byte[0]);
        return file.toByteArray();
    }

    private static void writeChunk(DataOutputStream out, String type, byte[] body) throws IOException {
        CRC32 sum = new CRC32();
        sum.update(type.getBytes(StandardCharsets.US_ASCII));
        sum.update(body);
        out.writeInt(body.length);
        out.writeBytes(type);
        out.write(body);
        out.writeInt((int) sum.getValue());
    }
}
