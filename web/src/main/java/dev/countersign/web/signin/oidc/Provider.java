package dev.countersign.web.signin.oidc;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.ledger.signin.Identities.Identity;
import dev.countersign.web.signin.SignInSettings;
import jakarta.servlet.http.HttpServletRequest;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ParameterizedTypeReference;
import org.springframework.http.HttpHeaders;
import org.springframework.http.client.SimpleClientHttpRequestFactory;
import org.springframework.security.oauth2.client.authentication.OAuth2LoginAuthenticationToken;
import org.springframework.security.oauth2.client.endpoint.RestClientAuthorizationCodeTokenResponseClient;
import org.springframework.security.oauth2.client.oidc.authentication.OidcAuthorizationCodeAuthenticationProvider;
import org.springframework.security.oauth2.client.registration.ClientRegistration;
import org.springframework.security.oauth2.client.registration.ClientRegistrations;
import org.springframework.security.oauth2.client.web.DefaultOAuth2AuthorizationRequestResolver;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationExchange;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationRequest;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationResponse;
import org.springframework.security.oauth2.core.http.converter.OAuth2AccessTokenResponseHttpMessageConverter;
import org.springframework.security.oauth2.core.oidc.user.DefaultOidcUser;
import org.springframework.web.client.RestClient;

/**
 * The authorization code flow with PKCE, made of Spring Security's parts. The provider is first asked about itself when
 * somebody signs in, so the server starts while it is down. Whatever goes wrong with it is an unchecked exception.
 */
final class Provider {
    private static final String ID = "oidc";
    private static final Duration PATIENCE = Duration.ofSeconds(10);
    private static final ParameterizedTypeReference<Map<String, Object>> OBJECT = new ParameterizedTypeReference<>() {};

    private final SignInSettings.Provider settings;
    private final String callback;
    private final RestClient client;
    private final OidcAuthorizationCodeAuthenticationProvider exchange;
    private volatile @Nullable ClientRegistration discovered;

    Provider(SignInSettings.Provider settings, String callback) {
        this.settings = settings;
        this.callback = callback;
        SimpleClientHttpRequestFactory calls = new SimpleClientHttpRequestFactory();
        calls.setConnectTimeout(PATIENCE);
        calls.setReadTimeout(PATIENCE);
        client = RestClient.builder().requestFactory(calls).build();
        RestClientAuthorizationCodeTokenResponseClient tokens = new RestClientAuthorizationCodeTokenResponseClient();
        tokens.setRestClient(RestClient.builder()
                .requestFactory(calls)
                .configureMessageConverters(converters -> converters
                        .registerDefaults()
                        .addCustomConverter(new OAuth2AccessTokenResponseHttpMessageConverter()))
                .build());
        exchange = new OidcAuthorizationCodeAuthenticationProvider(
                tokens, answer -> new DefaultOidcUser(List.of(), answer.getIdToken()));
    }

    /** {@code verifiedEmail} is empty unless the provider vouches for the address. */
    record Account(Identity identity, Optional<String> verifiedEmail) {}

    OAuth2AuthorizationRequest begin(HttpServletRequest request) {
        ClientRegistration registration = registration();
        return requireNonNull(new DefaultOAuth2AuthorizationRequestResolver(id -> registration).resolve(request, ID));
    }

    /** Checks the ID token's signature, issuer, audience, expiry and nonce. */
    Account finish(OAuth2AuthorizationRequest begun, String code) {
        OAuth2AuthorizationResponse response = OAuth2AuthorizationResponse.success(code)
                .redirectUri(callback)
                .state(requireNonNull(begun.getState()))
                .build();
        OAuth2LoginAuthenticationToken signedIn = (OAuth2LoginAuthenticationToken) requireNonNull(exchange.authenticate(
                new OAuth2LoginAuthenticationToken(registration(), new OAuth2AuthorizationExchange(begun, response))));
        Map<String, Object> claims = requireNonNull(signedIn.getPrincipal()).getAttributes();
        String subject = String.valueOf(claims.get("sub"));
        String userInfo =
                registration().getProviderDetails().getUserInfoEndpoint().getUri();
        // The standard lets a provider keep the address out of the ID token.
        if (!(claims.containsKey("email") && claims.containsKey("email_verified")) && userInfo != null) {
            String token = requireNonNull(signedIn.getAccessToken()).getTokenValue();
            claims = read(userInfo, headers -> headers.setBearerAuth(token));
            if (!subject.equals(claims.get("sub"))) {
                throw new IllegalStateException("The user info is about another subject than the ID token");
            }
        }
        // Some providers send the boolean as text.
        boolean verified = String.valueOf(claims.get("email_verified")).equals("true");
        return new Account(
                new Identity(settings.issuer(), subject),
                verified && claims.get("email") instanceof String email ? Optional.of(email) : Optional.empty());
    }

    private ClientRegistration registration() {
        ClientRegistration known = discovered;
        if (known == null) {
            Map<String, Object> configuration =
                    read(settings.issuer().replaceFirst("/$", "") + "/.well-known/openid-configuration", none -> {});
            if (!settings.issuer().equals(configuration.get("issuer"))) {
                throw new IllegalStateException(
                        "The provider calls itself " + configuration.get("issuer") + ", not " + settings.issuer());
            }
            known = ClientRegistrations.fromOidcConfiguration(configuration)
                    .registrationId(ID)
                    .clientId(settings.clientId())
                    .clientSecret(settings.clientSecret())
                    .scope("openid", "email")
                    .redirectUri(callback)
                    .clientSettings(ClientRegistration.ClientSettings.builder()
                            .requireProofKey(true)
                            .build())
                    .build();
            discovered = known;
        }
        return known;
    }

    private Map<String, Object> read(String address, Consumer<HttpHeaders> headers) {
        return requireNonNullElse(
                client.get()
                        .uri(URI.create(address))
                        .headers(headers)
                        .retrieve()
                        .body(OBJECT),
                Map.of());
    }
}
