# The waf of ns-3.35 takes a folder of contrib/ for a module if this file is in it.


def configure(conf):
    conf.recurse("wscript-module")


def build(bld):
    bld.recurse("wscript-module")
