package newvm;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.security.CodeSigner;
import java.security.CodeSource;
import java.security.Permissions;
import java.security.ProtectionDomain;
import java.util.HashMap;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.jar.Manifest;

/** What the application loader would know about the folders and jars from which the VM has loaded its classes. */
final class ClassPathCode {
    private static final Map<String, ProtectionDomain> DOMAINS = new HashMap<>();
    private static final Map<String, Manifest> MANIFESTS = new HashMap<>();

    private ClassPathCode() {}

    static URL urlOf(String entry) throws IOException {
        return new File(entry).getCanonicalFile().toURI().toURL();
    }

    /** Null for a folder, and for a jar that has none or is gone. */
    static synchronized Manifest manifestOf(String entry) throws IOException {
        if (!MANIFESTS.containsKey(entry) && new File(entry).isFile()) {
            try (JarFile jar = new JarFile(entry, false)) {
                MANIFESTS.put(entry, jar.getManifest());
            }
        }
        return MANIFESTS.get(entry);
    }

    static synchronized ProtectionDomain domainOf(String entry) throws IOException {
        ProtectionDomain domain = DOMAINS.get(entry);
        if (domain == null) {
            CodeSource source = new CodeSource(urlOf(entry), (CodeSigner[]) null);
            domain = new ProtectionDomain(source, new Permissions(), ClassLoader.getSystemClassLoader(), null);
            DOMAINS.put(entry, domain);
        }
        return domain;
    }
}
