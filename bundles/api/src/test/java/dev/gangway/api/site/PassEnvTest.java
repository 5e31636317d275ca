package dev.gangway.api.site;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Octets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PassEnvTest {
    private final SettingsCheck check = new SettingsCheck();

    @Test
    void aNamedVariableIsPassedAsASecretAndAMissingOneIsWarnedOf() {
        Map<String, String> variables = environment(Map.of("pass-env", List.of("PATH", "NEVER_SET")));

        assertThat(variables).isEqualTo(Map.of("PATH", Octets.of(System.getenv("PATH"))));
        assertThat(check.secrets()).containsExactly(new Secret(System.getenv("PATH")));
        assertThat(check.finish()).singleElement().asString().contains("warning", "NEVER_SET, which is not set");
    }

    @Test
    void envWins() {
        assertThat(environment(Map.of("pass-env", "PATH", "env", RawTable.of(Map.of("PATH", "/own")))))
                .isEqualTo(Map.of("PATH", "/own"));
    }

    private Map<String, String> environment(Map<String, Object> keys) {
        return check.open(RawTable.of(keys), Path.of("/")).environment();
    }
}
