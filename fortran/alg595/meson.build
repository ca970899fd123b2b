extensions += {
  '_alg595': {
    'signatures': files('alg595.pyf'),
    'package': 'pyhc',
    'sources': files(
      'hc.f', 'hcchk.f', 'hcinit.f', 'hcstep.f', 'hcimpl.f', 'hcpick.f', 'hcundo.f', 'hcdone.f',
      'path.f', 'fupd.f', 'bupd.f', 'iupd.f', 'rarc.f',
    ),
  },
}
