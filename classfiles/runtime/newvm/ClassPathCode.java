package newvm;

import java.io.File;
import java.io.IOException;
import java.security.CodeSigner;
import java.security.CodeSource;
import java.security.Permissions;
import java.security.ProtectionDomain;
import java.util.HashMap;
import java.util.Map;

/** What the application loader would know about the folders and jars from which the VM has loaded its classes. */
final class ClassPathCode {
    private static final Map<String, ProtectionDomain> DOMAINS = new HashMap<>();

    private ClassPathCode() {}

    static synchronized ProtectionDomain domainOf(String entry) throws IOException {
        ProtectionDomain domain = DOMAINS.get(entry);
        if (domain == null) {
            CodeSource source = new CodeSource(new File(entry).getCanonicalFile().toURI().toURL(), (CodeSigner[]) null);
            domain = new ProtectionDomain(source, new Permissions(), ClassLoader.getSystemClassLoader(), null);
            DOMAINS.put(entry, domain);
        }
        return domain;
    }
}
