#!/bin/sh
# Installs Debian packages without starting their services, now or at boot: the tests start their own copies.
set -eu

policy=/usr/sbin/policy-rc.d
if [ -e "$policy" ]; then
  mv "$policy" "$policy.before-foyer"
  trap 'mv "$policy.before-foyer" "$policy"' EXIT
else
  trap 'rm -f "$policy"' EXIT
fi
trap 'exit 1' HUP INT TERM
printf '#!/bin/sh\nexit 101\n' >"$policy"
chmod 755 "$policy"

export DEBIAN_FRONTEND=noninteractive
# One unreachable source fails the update, although the others may well have the packages.
apt-get update -qq || true
apt-get install -qq --no-install-recommends -o DPkg::Lock::Timeout=300 "$@"

for package; do
  if [ -e "/etc/init.d/$package" ]; then update-rc.d "$package" disable; fi
done
