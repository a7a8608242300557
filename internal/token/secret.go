package token

import (
	"crypto/rand"
	"crypto/sha256"
	"hash/crc32"
	"strings"
)

// A secret is the prefix, random characters and a CRC-32 of both, all in base 62.
const (
	// Prefix starts every secret, so that scanners can find one.
	Prefix = "wst_"

	alphabet       = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
	randomLength   = 36 // 214 bits, of which 190 remain unknown beside the hint
	checksumLength = 6
	secretLength   = len(Prefix) + randomLength + checksumLength
	hintLength     = len(Prefix) + 4
)

// Hash is all that is stored of a secret.
type Hash = [sha256.Size]byte

// SecretKind is the marker that takes the place of a secret's last random characters. It says where the
// secret is stored, so that a look-up searches one index. Beside a marker and the hint, 142 bits remain unknown.
type SecretKind string

// The kinds. One plain secret in 10^14 has a marker by chance.
const (
	PlainSecret   SecretKind = ""
	ScopedSecret  SecretKind = "Scoped01"
	KeylessSecret SecretKind = "Keyless1"
)

func kindOf(secret string) SecretKind {
	const end = secretLength - checksumLength
	if marker := SecretKind(secret[end-len(ScopedSecret) : end]); marker == ScopedSecret || marker == KeylessSecret {
		return marker
	}
	return PlainSecret
}

// NewSecret returns a fresh secret for an unscoped token, and its hash.
func NewSecret() (string, Hash) { return PlainSecret.New() }

// New returns a fresh secret of this kind, and its hash.
func (kind SecretKind) New() (string, Hash) {
	body := append(make([]byte, 0, secretLength), Prefix...)
	for random := make([]byte, 1); len(body) < secretLength-checksumLength-len(kind); {
		_, _ = rand.Read(random) // It never fails.
		// Skipping the two values beyond the alphabet keeps all characters equally likely.
		if digit := int(random[0] % 64); digit < len(alphabet) {
			body = append(body, alphabet[digit])
		}
	}
	body = append(body, kind...)
	sum := checksum(body)
	secret := string(append(body, sum[:]...))
	hash, _ := HashSecret(secret)
	return secret, hash
}

// unusableHash returns a hash whose secret nobody has.
func unusableHash() Hash {
	_, hash := NewSecret()
	return hash
}

// HashSecret returns the hash of a well-formed secret. A typo fails here, before it costs a query.
func HashSecret(secret string) (Hash, bool) {
	if len(secret) != secretLength || !strings.HasPrefix(secret, Prefix) {
		return Hash{}, false
	}
	raw := append(make([]byte, 0, secretLength+len(ScopedSecret)), secret...)
	body, given := raw[:secretLength-checksumLength], raw[secretLength-checksumLength:]
	// Stored hashes have this form. It keeps the first release, which knows no scopes, from taking a marked secret for a plain one.
	return sha256.Sum256(append(raw, kindOf(secret)...)), checksum(body) == [checksumLength]byte(given)
}

func checksum(body []byte) (digits [checksumLength]byte) {
	const base = uint32(len(alphabet))
	sum := crc32.ChecksumIEEE(body)
	for i := checksumLength - 1; i >= 0; i-- {
		digits[i], sum = alphabet[sum%base], sum/base
	}
	return digits
}
