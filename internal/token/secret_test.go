package token_test

import (
	"crypto/sha256"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"workspaced/internal/token"
)

// A released secret must pass in every later release.
const releasedSecret = "wst_ExampleExampleExampleExampleExampleE4en0He"

func FuzzHashSecret(f *testing.F) {
	fresh, hash := token.NewSecret()
	require.Equal(f, sha256.Sum256([]byte(fresh)), hash)
	for _, secret := range []string{releasedSecret, fresh} {
		_, ok := token.HashSecret(secret)
		require.True(f, ok, secret)
	}
	f.Add(releasedSecret, uint(7), byte(1))
	f.Add("wst_", uint(0), byte(0))
	marked := []token.SecretKind{token.ScopedSecret, token.KeylessSecret}
	for _, kind := range marked {
		secret, _ := kind.New()
		f.Add(secret, uint(35), byte(1)) // a typo in the marker
		f.Add(secret+"\n", uint(0), byte(0))
	}
	f.Fuzz(func(t *testing.T, secret string, position uint, flip byte) {
		hash, ok := token.HashSecret(secret)
		if !ok {
			return
		}
		require.Len(t, secret, len(releasedSecret))
		isMarked := slices.Contains(marked, token.SecretKind(secret[32:40]))
		require.Equal(t, !isMarked, hash == sha256.Sum256([]byte(secret)), "plain secrets keep the hash that the first release stored, and no other has it")
		typo := []byte(secret)
		typo[position%uint(len(typo))] ^= flip
		_, ok = token.HashSecret(string(typo))
		require.Equal(t, flip == 0, ok, "the checksum catches any one wrong character")
	})
}
