"""Each way to get dsec checks an example and serves Neovim, from outside the checkout."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["DSEC_BUILD_DIR"])


def compiler_settings():
    """Those of this build, so that ccache recompiles only the source that differs in a clone."""
    names = r"CMAKE_(GENERATOR|BUILD_TYPE|(C|CXX)_(COMPILER|COMPILER_LAUNCHER|FLAGS))|DSEC_WERROR"
    lines = (BUILD / "CMakeCache.txt").read_text().splitlines()
    return [line for line in lines if re.match(f"({names}):", line)]


class Package(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="dsec-package-")
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name)

    def call(self, *command, status=0, **environment):
        result = subprocess.run(
            command,
            cwd=self.scratch,
            env=os.environ | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        self.assertEqual(result.returncode, status, result.stdout)
        return result.stdout

    def pack(self, generator, pattern):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-G", generator, "-B", ".")
        (package,) = self.scratch.glob(pattern)
        return package

    def assert_works(self, prefix):
        dsec = prefix / "bin/dsec"
        example = prefix / "share/doc/dsec/examples/first-leak.dsec"
        self.assertIn("error[illegal-flow]", self.call(dsec, "check", example, status=1))
        self.assertIn("illegal-flow", self.call(dsec, "explain", "illegal-flow"))
        self.call(
            ROOT / "tests/editors/nvim/run",
            "nvim",
            prefix / "share/dsec/nvim",
            "session",
            PATH=f"{prefix}/bin:{os.environ['PATH']}",
        )


class Installed(Package):
    def test_works_after_being_moved(self):
        self.call("cmake", "--install", BUILD, "--prefix", self.scratch / "first")
        self.assert_works((self.scratch / "first").rename(self.scratch / "moved here"))


class Archive(Package):
    def test_carries_its_libraries(self):
        self.call("tar", "-xf", self.pack("TGZ", "*.tar.gz"))
        (prefix,) = (path for path in self.scratch.glob("dsec-*") if path.is_dir())
        self.assert_works(prefix)
        for program in (prefix / "bin").iterdir():
            for name, path in re.findall(r"(\S+) => (\S+)", self.call("ldd", program)):
                if not re.match(r"lib(c|m|gcc_s|stdc\+\+|pthread)\.so", name):
                    self.assertTrue(Path(path).resolve().is_relative_to(prefix.resolve()), path)


class DebianPackage(Package):
    def test_depends_on_its_libraries(self):
        package = self.pack("DEB", "*.deb")
        depends = self.call("dpkg-deb", "--field", package, "Depends")
        for library in ("libc6", "libstdc++6", "libfmt", "libtree-sitter"):
            self.assertIn(library, depends)
        self.assertIn("Inst dsec", self.call("apt-get", "install", "--simulate", package, LANG="C"))
        self.call("dpkg-deb", "--extract", package, "root")
        self.assertEqual(list(self.scratch.glob("root/usr/lib/dsec/lib*")), [])
        self.assert_works(self.scratch / "root/usr")


class GitClone(Package):
    def test_builds_the_plain_way_without_the_tools_of_the_tests(self):
        self.call("git", "clone", "--depth=1", ROOT.as_uri(), "clone")
        options = [f"-D{setting}" for setting in compiler_settings()]
        options += [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("GTest", "Python3")]
        self.call("cmake", "-S", "clone", "-B", "clone/build", *options)
        clone = str(self.scratch / "clone")
        self.call("cmake", "--build", "clone/build", "--parallel", "2", CCACHE_BASEDIR=clone)
        self.call("cmake", "--install", "clone/build", "--prefix", self.scratch / "prefix")
        self.call("rm", "-rf", "clone")
        self.assert_works(self.scratch / "prefix")


if __name__ == "__main__":
    unittest.main()
