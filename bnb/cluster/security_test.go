package cluster

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"math/big"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// must is for making keys, which fails only if the test is wrong.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writeTemporary(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(path, content, 0o600))
	return path
}

func TestTLS(t *testing.T) {
	public, private, err := ed25519.GenerateKey(rand.Reader)
	require.NoError(t, err)
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
	}
	signed := must(x509.CreateCertificate(rand.Reader, template, template, public, private))
	certificate := writeTemporary(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed}))
	key := writeTemporary(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(private))}))
	s := serve(t, ServerConfig{CertFile: certificate, KeyFile: key})

	config := s.client()
	_, err = Connect(t.Context(), config)
	assert.ErrorContains(t, err, "certificate")
	config.CAFile = certificate
	c := join(t, config)
	require.NoError(t, c.createStreams(t.Context()))
	assert.True(t, must(c.conn.TLSConnectionState()).HandshakeComplete)

	inProcess := must(s.Connect(t.Context(), Config{}))
	defer inProcess.Close()
	assert.NoError(t, inProcess.createStreams(t.Context()))
}

func TestCredentialsFile(t *testing.T) {
	operator, system, account, user := must(nkeys.CreateOperator()), must(nkeys.CreateAccount()), must(nkeys.CreateAccount()), must(nkeys.CreateUser())
	accounts := new(server.MemAccResolver)
	for _, key := range []nkeys.KeyPair{system, account} {
		claims := jwt.NewAccountClaims(must(key.PublicKey()))
		if key == account {
			claims.Limits.JetStreamLimits = jwt.JetStreamLimits{DiskStorage: -1, Streams: -1, Consumer: -1}
		}
		require.NoError(t, accounts.Store(claims.Subject, must(claims.Encode(operator))))
	}
	config := Config{URL: serveOwn(t, &server.Options{
		JetStream: true, AccountResolver: accounts, SystemAccount: must(system.PublicKey()),
		TrustedKeys: []string{must(operator.PublicKey())},
	})}
	_, err := Connect(t.Context(), config)
	assert.ErrorIs(t, err, ErrRefused)

	identity := must(jwt.NewUserClaims(must(user.PublicKey())).Encode(account))
	config.CredentialsFile = writeTemporary(t, must(jwt.FormatUserConfig(identity, must(user.Seed()))))
	assert.NoError(t, join(t, config).createStreams(t.Context()))
}
