// Checks java.io, java.nio.file and java.util.zip on real files with Chinese names, failures included.
// also: -Xint --stress=gc
import java.io.*;
import java.nio.*;
import java.nio.channels.*;
import java.nio.file.*;
import java.nio.file.attribute.*;
import java.util.*;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import java.util.zip.*;

public class FilesAndChannels {
    static Path root;

    static void show(String what, Callable<Object> action) {
        Object result;
        try {
            result = action.call();
        } catch (Exception e) {
            result = e;
        }
        System.out.println(what + ": " + String.valueOf(result).replace(root.toString(), "ROOT"));
    }

    static void streams() throws IOException {
        File file = new File(root.toFile(), "目录/子 目录/笔记.txt");
        show("mkdirs", () -> file.getParentFile().mkdirs() + " " + file.createNewFile() + " " + file.createNewFile());
        for (boolean append : new boolean[] {false, true}) {
            try (PrintWriter out = new PrintWriter(new OutputStreamWriter(new FileOutputStream(file, append), "GBK"))) {
                out.println("第 " + append + " 行");
            }
        }
        try (Scanner in = new Scanner(file, "GBK")) {
            show("lines", () -> in.nextLine() + "|" + in.nextLine() + "|" + in.hasNext());
        }
        FileInputStream in = new FileInputStream(file);
        show("read", () -> in.available() + " " + in.read() + " " + in.skip(3) + " " + in.readAllBytes().length + " " + in.read());
        show("range", () -> in.read(new byte[2], 1, 2));
        in.close();
        show("closed", in::read);
        show("missing", () -> new FileReader(new File(root.toFile(), "没有")));
        show("folder", () -> new FileInputStream(file.getParentFile()));
        show("facts", () -> file.length() + " " + file.isFile() + " " + file.isDirectory() + " " + file.canRead());
        show("time", () -> file.setLastModified(1_234_567_890_123L) + " " + file.lastModified());
        show("canonical", () -> new File(file.getParentFile(), "../x/./../y").getCanonicalPath());
        show("rename", () -> file.renameTo(new File(file.getParent(), "新")) + " " + List.of(file.getParentFile().list()));
        show("delete", () -> file.getParentFile().delete() + " " + file.exists() + " " + file.list());
        try (RandomAccessFile random = new RandomAccessFile(root.resolve("random").toFile(), "rw")) {
            random.writeUTF("随机");
            random.writeDouble(2.5);
            random.seek(0);
            show("random", () -> random.readUTF() + random.readDouble() + " " + random.getFilePointer());
            random.setLength(3);
            random.getFD().sync();
            show("shortened", () -> random.length() + " " + random.getFilePointer() + " " + random.read());
        }
    }

    static void paths() throws IOException {
        Path text = Files.write(root.resolve("诗.txt"), List.of("床前明月光", "疑是地上霜"));
        Files.writeString(text, "举头望明月\n", StandardOpenOption.APPEND);
        show("readAllLines", () -> Files.readAllLines(text) + " " + Files.size(text) + " " + Files.isRegularFile(text));
        show("copy", () -> Files.mismatch(text, Files.copy(text, root.resolve("副本"), StandardCopyOption.COPY_ATTRIBUTES)));
        show("copy again", () -> Files.copy(text, root.resolve("副本")));
        show("move", () -> Files.move(root.resolve("副本"), root.resolve("目录/移")));
        Path link = Files.createSymbolicLink(root.resolve("链接"), text.getFileName());
        show("link", () -> Files.readSymbolicLink(link) + " " + link.toRealPath() + " " + Files.isSameFile(link, text));
        show("absent", () -> Files.readString(root.resolve("无")));
        show("not empty", () -> Files.deleteIfExists(root.resolve("目录")));
        show("not a folder", () -> Files.createDirectory(text.resolve("x")));
        Files.setPosixFilePermissions(text, PosixFilePermissions.fromString("rw-r-----"));
        Files.setLastModifiedTime(text, FileTime.fromMillis(86_400_001));
        show("attributes", () -> new TreeMap<>(Files.readAttributes(text, "unix:mode,lastModifiedTime,size,nlink")));
        show("owner", () -> Files.getOwner(text).getName().isEmpty() + " " + (Files.getFileStore(text).getTotalSpace() > 0));
        try (FileChannel channel = FileChannel.open(text, StandardOpenOption.READ, StandardOpenOption.WRITE);
             FileChannel other = new FileOutputStream(root.resolve("other").toFile()).getChannel();
             FileLock lock = channel.lock()) {
            channel.write(new ByteBuffer[] {ByteBuffer.allocate(2), ByteBuffer.allocateDirect(4).putInt(0, 7)});
            MappedByteBuffer mapped = channel.map(FileChannel.MapMode.READ_WRITE, 2, 8);
            mapped.putInt(4, 9).put(0, (byte) 0);
            mapped.force();
            ByteBuffer buffer = ByteBuffer.allocate(8);
            show("channel", () -> channel.position() + " " + channel.read(buffer, 2) + " " + buffer.getLong(0) + " " + lock.isValid());
            show("transfer", () -> channel.transferTo(0, 20, other) + " " + other.truncate(5).size());
        }
    }

    static void archives() throws IOException {
        byte[] data = "压缩".repeat(5000).getBytes("UTF-8");
        File zip = root.resolve("包.zip").toFile();
        try (ZipOutputStream out = new ZipOutputStream(new FileOutputStream(zip))) {
            out.setLevel(9);
            out.putNextEntry(new ZipEntry("里/面"));
            out.write(data);
        }
        try (ZipFile in = new ZipFile(zip)) {
            ZipEntry entry = in.getEntry("里/面");
            show("zip", () -> entry.getCrc() + " " + Arrays.equals(data, in.getInputStream(entry).readAllBytes()));
        }
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(data);
        }
        byte[] bytes = packed.toByteArray();
        show("gzip", () -> new GZIPInputStream(new ByteArrayInputStream(bytes)).readAllBytes().length);
        show("damaged", () -> new InflaterInputStream(new ByteArrayInputStream(data)).read());
        Adler32 sum = new Adler32();
        sum.update(200);
        sum.update(data, 5, 100);
        sum.update(ByteBuffer.allocateDirect(9));
        show("adler", sum::getValue);
    }

    public static void main(String[] args) throws IOException {
        root = Files.createTempDirectory("文件").toRealPath();
        streams();
        paths();
        archives();
        try (Stream<Path> all = Files.walk(root)) {
            for (Path path : all.sorted(Comparator.reverseOrder()).toList()) {
                show("delete " + root.relativize(path), () -> Files.deleteIfExists(path));
            }
        }
    }
}
