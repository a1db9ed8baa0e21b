package animalab;

import java.io.UncheckedIOException;
import java.lang.reflect.Array;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * An ONI connection. What is called on it happens at the other end, by the next tick or receive.
 * It belongs to the thread that made it.
 */
public final class Connection implements Receiver, AutoCloseable {
  static {
    System.loadLibrary("anima-oni-java");
  }

  public static final int SIMPLE_DESTROY = 0;
  public static final int SHRINKING_DESTROY = 1;
  public static final int TEX_TYPE_RGB = 3;
  public static final int TEX_TYPE_RGBA = 4;
  public static final long END_OF_STREAM = 0xffffffffL;

  /** Each thread's connections that may still bring something, by handle. */
  private static final ThreadLocal<Map<Long, Connection>> LIVING =
      ThreadLocal.withInitial(LinkedHashMap::new);

  private final Thread owner = Thread.currentThread();
  private final Receiver receiver;
  private long handle;

  /** Goes where a generator's options say: -h HOST, -p PORT, or "--out -". */
  public Connection(String[] options, Receiver receiver) throws ConnectionFailedException {
    this(receiver, plain(options), 0);
  }

  public Connection(String host, int port, Receiver receiver) throws ConnectionFailedException {
    this(new String[] {"-h", host, "-p", Integer.toString(port)}, receiver);
  }

  /** Waits for one peer, on loopback. */
  public Connection(int port, Receiver receiver) throws ConnectionFailedException {
    this(receiver, null, port);
  }

  private Connection(Receiver receiver, Object options, int port) throws ConnectionFailedException {
    this.receiver = receiver;
    try {
      handle = open(options, port);
    } catch (OniException error) {
      throw new ConnectionFailedException(error);
    }
    LIVING.get().put(handle, this);
  }

  /** Hands one command to the receiver, if one comes in time. A negative time waits for ever. */
  public boolean receive(int milliseconds) throws OniException {
    Object[] message = read(new long[] {handle()}, milliseconds);
    if (message != null) deliver(message);
    return message != null;
  }

  /** The same for up to so many commands, and at least one. Bad messages are passed over. */
  public void receive(int most, int milliseconds) throws ConnectionBrokenException {
    long since = System.nanoTime();
    for (int count = 0; count < Math.max(most, 1) && handle != 0; ++count) {
      try {
        if (!receive(timeLeft(since, milliseconds))) return;
      } catch (OniException error) {
        if (error.grade != OniException.Grade.BAD_MESSAGE) {
          throw new ConnectionBrokenException(error);
        }
        --count;
      }
    }
  }

  /** The same on all connections of this thread. Those that have ended are passed over. */
  public static void broad_receive(int most, int milliseconds) {
    long since = System.nanoTime();
    Map<Long, Connection> living = LIVING.get();
    for (int count = 0; count < Math.max(most, 1) && !living.isEmpty(); ) {
      long[] handles = living.keySet().stream().mapToLong(Long::longValue).toArray();
      Object[] message;
      try {
        message = read(handles, timeLeft(since, milliseconds));
      } catch (OniException error) {
        if (error.grade != OniException.Grade.BAD_MESSAGE) living.remove(handles[0]);
        continue;
      }
      if (message == null) return;
      ++count;
      try {
        living.get(handles[0]).deliver(message);
      } catch (OniException error) {
        throw new UncheckedIOException(error);
      }
    }
  }

  private static int timeLeft(long since, int milliseconds) {
    if (milliseconds < 0) return -1;
    return (int) Math.max(0, milliseconds - (System.nanoTime() - since) / 1000000);
  }

  private void deliver(Object[] m) throws OniException {
    switch (as(String.class, m[0])) {
      case "NTset" -> receiver.NTset(as(String[].class, m[1]));
      case "addPrim" -> receiver.addPrim(as(String.class, m[1]), as(double[][][].class, m[2]),
          as(String[].class, m[3]));
      case "combPrim" -> receiver.combPrim(as(String.class, m[1]), as(String[].class, m[2]),
          as(Matrix[][].class, m[3]));
      case "createTex" -> receiver.createTex(as(String.class, m[1]), as(Long.class, m[2]),
          as(Long.class, m[3]), as(byte[].class, m[4]), as(Long.class, m[5]));
      case "loadTex" -> receiver.loadTex(as(String.class, m[1]), as(String.class, m[2]));
      case "create" -> receiver.create(as(String.class, m[1]), as(String.class, m[2]),
          as(Matrix[].class, m[3]), as(String[].class, m[4]), as(Matrix[][].class, m[5]));
      case "modify" -> receiver.modify(as(String.class, m[1]), as(Matrix[].class, m[2]));
      case "set" -> receiver.set(as(String.class, m[1]), as(String.class, m[2]), as(Matrix[].class,
          m[3]), as(String[].class, m[4]), as(Matrix[][].class, m[5]));
      case "destroy" -> receiver.destroy(as(String.class, m[1]), as(Long.class, m[2]));
      case "createComp" -> receiver.createComp(as(String.class, m[1]), as(String[].class, m[2]));
      case "start" -> receiver.start();
      case "pause" -> receiver.pause();
      case "stop" -> receiver.stop();
      case "faster" -> receiver.faster();
      case "slower" -> receiver.slower();
      case "tick" -> receiver.tick(as(Long.class, m[1]));
      case "createMany" -> receiver.createMany(as(String.class, m[1]), as(String.class, m[2]),
          as(String.class, m[3]), as(byte[].class, m[4]), as(byte[].class, m[5]));
      case "paint" -> receiver.paint(as(String.class, m[1]), as(String.class, m[2]));
      default -> receiver.text(as(String.class, m[1]));
    }
  }

  /** Ends the stream, and waits until all is written. */
  @Override
  public void close() throws ConnectionFailedException {
    if (handle == 0) return;
    long last = handle();
    handle = 0;
    LIVING.get().remove(last);
    try {
      finish(last);
    } catch (OniException error) {
      throw new ConnectionFailedException(error);
    }
  }

  @Override
  public void NTset(String[] nonterminals) throws SendFailedException {
    send("NTset", nonterminals);
  }

  @Override
  public void addPrim(String name, double[][][] polygons, String[] textures)
      throws SendFailedException {
    send("addPrim", name, polygons, textures);
  }

  @Override
  public void addPrim(String name, Point[][] polygons, String[] textures)
      throws SendFailedException {
    send("addPrim", name, polygons, textures);
  }

  @Override
  public void combPrim(String name, String[] primitives, Matrix[][] trafos)
      throws SendFailedException {
    send("combPrim", name, primitives, trafos, new Object[0]);
  }

  @Override
  public void createTex(String name, long height, long width, byte[] pixels, long type) throws
      SendFailedException {
    send("createTex", name, height, width, pixels, type);
  }

  @Override
  public void createTex(String name, int height, int width, Byte[] pixels, int type)
      throws SendFailedException {
    byte[] bytes = new byte[pixels.length];
    for (int i = 0; i < bytes.length; ++i) bytes[i] = pixels[i];
    createTex(name, height, width, bytes, type);
  }

  @Override
  public void loadTex(String name, String path) throws SendFailedException {
    send("loadTex", name, path);
  }

  @Override
  public void create(String name, String primitive, Matrix[] trafos, String[] sites, Matrix[][]
      siteTrafos) throws SendFailedException {
    send("create", name, primitive, trafos, sites, siteTrafos);
  }

  @Override
  public void modify(String name, Matrix[] trafos) throws SendFailedException {
    send("modify", name, trafos);
  }

  @Override
  public void set(String name, String primitive, Matrix[] trafos, String[] sites, Matrix[][]
      siteTrafos) throws SendFailedException {
    send("set", name, primitive, trafos, sites, siteTrafos);
  }

  @Override
  public void destroy(String name, long type) throws SendFailedException {
    send("destroy", name, type);
  }

  @Override
  public void destroy(String name, int type) throws SendFailedException {
    destroy(name, (long) type);
  }

  @Override
  public void createComp(String name, String[] entities) throws SendFailedException {
    send("createComp", name, entities);
  }

  @Override
  public void start() throws SendFailedException {
    send("start");
  }

  @Override
  public void pause() throws SendFailedException {
    send("pause");
  }

  @Override
  public void stop() throws SendFailedException {
    send("stop");
  }

  @Override
  public void faster() throws SendFailedException {
    send("faster");
  }

  @Override
  public void slower() throws SendFailedException {
    send("slower");
  }

  @Override
  public void tick(long type) throws SendFailedException {
    send("tick", type);
  }

  @Override
  public void tick(int type) throws SendFailedException {
    tick((long) type);
  }

  @Override
  public void createMany(String name, String primitive, String layout, byte[] places, byte[]
      colours) throws SendFailedException {
    send("createMany", name, primitive, layout, places, colours);
  }

  @Override
  public void paint(String name, String texture) throws SendFailedException {
    send("paint", name, texture);
  }

  /** A material to paint with. Colours run to 1, and madeOf is as in "metal roughness=0.2". */
  public void material(String name, double red, double green, double blue, double alpha,
      String madeOf) throws OniException {
    String colour = "(" + red + " " + green + " " + blue + " " + alpha + ")";
    String rest = colour + colour + "(0.25 0.25 0.25 1) (0 0 0 1) 40)";
    String carrier = quoted(name + "{" + madeOf + "}");
    text("createMat (" + carrier + " \"\" " + rest);
    text("createMat (" + quoted(name) + " " + carrier + " " + rest);
  }

  private static String quoted(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + '"';
  }

  @Override
  public void text(String command) throws SendFailedException {
    send("text", command);
  }

  private long handle() {
    if (handle == 0 || Thread.currentThread() != owner) {
      throw new IllegalStateException("the connection is closed, or another thread's");
    }
    return handle;
  }

  private void send(Object... message) throws SendFailedException {
    try {
      write(handle(), plain(message));
    } catch (OniException error) {
      throw new SendFailedException(error);
    }
  }

  /** In the few types that the native half reads. */
  private static Object plain(Object value) {
    if (value instanceof String text) return text.getBytes(StandardCharsets.UTF_8);
    if (value instanceof Long number) return new long[] {number};
    if (value instanceof Matrix matrix) return matrix.toArray();
    if (value instanceof Point point) return point.toArray();
    if (value instanceof Object[] list) return Arrays.stream(list).map(Connection::plain).toArray();
    return value;
  }

  /** The reverse of plain. */
  private static <T> T as(Class<T> type, Object value) {
    if (value == null || type.isInstance(value)) return type.cast(value);
    if (value instanceof byte[] text) return type.cast(new String(text, StandardCharsets.UTF_8));
    if (value instanceof long[] number) return type.cast(number[0]);
    if (value instanceof double[] numbers) return type.cast(new Matrix(numbers));
    Object[] list = (Object[]) value;
    Object[] made = (Object[]) Array.newInstance(type.componentType(), list.length);
    Arrays.setAll(made, i -> as(type.componentType(), list[i]));
    return type.cast(made);
  }

  private static native long open(Object options, int port) throws OniException;

  private static native void write(long handle, Object message) throws OniException;

  /** Leaves in handles[0] the one that has brought the message, or has ended. */
  private static native Object[] read(long[] handles, int milliseconds) throws OniException;

  private static native void finish(long handle) throws OniException;
}
