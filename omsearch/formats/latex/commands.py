"""LaTeX's commands for mathematics, with those of amsmath, amssymb and other common packages."""


def _table(pairs: str) -> dict[str, str]:
    """From `le,leq ≤`, an entry for each of `\\le` and `\\leq`."""
    words = pairs.split()
    entries = zip(words[::2], words[1::2], strict=True)
    return {f"\\{name}": value for names, value in entries for name in names.split(",")}


def _commands(names: str) -> frozenset[str]:
    return frozenset([f"\\{name}" for name in names.split()])


CHARACTERS = _table(r"""
    alpha α  beta β  gamma γ  delta δ  epsilon ϵ  varepsilon ε  zeta ζ  eta η  theta θ  vartheta ϑ
    iota ι  kappa κ  varkappa ϰ  lambda λ  mu,upmu μ  nu ν  xi ξ  omicron ο  pi,uppi π  varpi ϖ
    rho ρ  varrho ϱ  sigma σ  varsigma ς  tau τ  upsilon υ  phi ϕ  varphi φ  chi χ  psi ψ  omega ω
    Gamma,varGamma Γ  Delta,varDelta Δ  Theta,varTheta Θ  Lambda,varLambda Λ  Xi Ξ  Pi,varPi Π
    Sigma,varSigma Σ  Upsilon Υ  Phi,varPhi Φ  Psi,varPsi Ψ  Omega,varOmega Ω
    ell ℓ  hbar,hslash ℏ  imath ı  jmath ȷ  aleph ℵ  beth ℶ  Re ℜ  Im ℑ  AA Å  wp ℘
    infty ∞  emptyset,varnothing ∅  partial ∂  nabla ∇  prime ′  degree,textdegree °
    dots,ldots,cdots,dotsc,dotsb,dotsm,dotsi,dotso,vdots,ddots,hdots …
    top ⊤  intercal ⊺  square,Box □  triangle △  angle ∠  checkmark ✓  blacksquare ■
    surd √  sharp ♯  flat ♭  bigcirc ◯  diamondsuit ♢  heartsuit ♡

    pm ±  mp ∓  times ×  div ÷  cdot,cdotp,centerdot ⋅  ast ∗  star ⋆  circ ∘  bullet •  slash /
    oplus ⊕  ominus ⊖  otimes ⊗  odot ⊙  oslash ⊘  boxtimes ⊠  ltimes ⋉  rtimes ⋊  diamond ⋄
    dagger,dag †  ddagger ‡  cup ∪  cap ∩  sqcup ⊔  sqcap ⊓  uplus ⊎  amalg ⨿  wr ≀
    setminus,smallsetminus,backslash ∖  wedge,land ∧  vee,lor ∨  veebar ⊻  upharpoonright ↾
    neg,lnot ¬  forall ∀  exists ∃  nexists ∄  therefore ∴  because ∵  colon :

    le,leq,leqslant,leqq ≤  ge,geq,geqslant,geqq ≥  lt <  gt >  ne,neq ≠  ll ≪  gg ≫  nless ≮
    ngtr ≯  nleq ≰  ngeq ≱  lesssim ≲  gtrsim ≳  prec ≺  succ ≻  preceq ⪯  succeq ⪰
    approx,thickapprox ≈  sim ∼  nsim ≁  simeq ≃  cong ≅  ncong ≇  equiv ≡  propto ∝  asymp ≍
    doteq ≐  triangleq ≜  coloneqq,coloneq ≔  in ∈  notin ∉  ni,owns ∋  subset ⊂  supset ⊃
    subseteq ⊆  supseteq ⊇  subsetneq ⊊  supsetneq ⊋  nsubseteq ⊈  sqsubseteq ⊑  sqsupseteq ⊒
    mid ∣  nmid ∤  parallel ∥  nparallel ∦  perp,bot ⊥  vdash ⊢  models,vDash ⊨
    triangleleft,lhd ⊲  triangleright,rhd ⊳  trianglelefteq,unlhd ⊴

    to,rightarrow,longrightarrow →  gets,leftarrow,longleftarrow ←  mapsto,longmapsto ↦
    leftrightarrow,longleftrightarrow ↔  Rightarrow,Longrightarrow,implies ⇒
    Leftarrow,Longleftarrow,impliedby ⇐  Leftrightarrow,Longleftrightarrow,iff ⇔
    hookrightarrow ↪  hookleftarrow ↩  twoheadrightarrow ↠  rightharpoonup ⇀  rightleftharpoons ⇌
    rightleftarrows,leftrightarrows ⇄  rightrightarrows ⇉  leadsto,rightsquigarrow ⇝
    uparrow ↑  downarrow ↓  nearrow ↗  searrow ↘  nrightarrow ↛

    sum ∑  prod ∏  coprod ∐  bigcup ⋃  bigcap ⋂  bigwedge ⋀  bigvee ⋁  bigoplus ⨁  bigotimes ⨂
    bigodot ⨀  bigsqcup ⨆  biguplus ⨄  int,intop,smallint ∫  iint ∬  iiint ∭  oint ∮  oiint ∯

    {,lbrace {  },rbrace }  lbrack [  rbrack ]  lparen (  rparen )  langle ⟨  rangle ⟩
    lfloor ⌊  rfloor ⌋  lceil ⌈  rceil ⌉  llbracket ⟦  rrbracket ⟧  vert |  |,Vert ‖
    * *  % %  $ $  & &  # #  _ _
""")
ENTITIES = {"&lt;": "<", "&gt;": ">"}
NEGATED = dict(zip("=<>≤≥∈⊂⊆≡∼≅∣∥∃→", "≠≮≯≰≱∉⊄⊈≢≁≇∤∦∄↛", strict=True))

ACCENTS = _table("""
    hat,widehat ^  bar,overline ¯  tilde,widetilde ~  vec,overrightarrow →  overleftarrow ←  dot ˙
    ddot ¨  dddot ⃛  check,widecheck ˇ  breve ˘  acute ´  grave `  mathring ˚  underline _
    overbrace ⏞  underbrace ⏟
""")

# The alphabets of Unicode that fonts stand for. In an upright font, letters make words.
FONTS = _table("""
    mathbf,boldsymbol,bm,pmb,bold,mathbfit,symbf BOLD  mathbb,Bbb,mathds,mathbbm DOUBLE-STRUCK
    mathcal,mathscr SCRIPT  mathfrak,frak FRAKTUR  mathrm,mathsf,mathtt,mathup upright
    mathit italic
""")
FONT_SWITCHES = _table("bf BOLD  cal SCRIPT  rm,sf,tt upright  it italic")
TEXTS = _commands("""
    text textrm textit textbf textsf texttt textsc textup textnormal emph mbox hbox fbox
""")

SPACES = _commands(", : ; > space thinspace medspace thickspace enspace enskip") | {
    "~",
    "\\ ",
    "\\\n",
}
GAPS = _commands("quad qquad hfill")
IGNORED = _commands("""
    ! / - ( ) [ ] displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits nonumber
    notag relax strut mathstrut hline toprule midrule bottomrule allowbreak nobreak displaybreak
    negthinspace negmedspace protect noindent centering qedhere qed xspace boldmath unboldmath
    tiny scriptsize footnotesize small normalsize large Large LARGE huge Huge
    ensuremath mathnormal mathrel mathbin mathord mathopen mathclose mathpunct mathinner boxed
    mathclap mathllap mathrlap rlap llap lefteqn shoveleft shoveright vcenter cancel bcancel xcancel
    qty big Big bigg Bigg bigm Bigm biggm Biggm middle
""") | {"$", "\\"}
# These are left out together with so many arguments.
DROPPED = _table("""
    label,tag,vspace,phantom,hphantom,vphantom,color,textcolor,colorbox,cline,index,noalign 1
    raisebox,scalebox,href,class,cssId,style,require,ref,eqref,cite,footnote,cancelto 1
    leftroot,uproot 1  rule,multicolumn,setlength,resizebox 2  smash,bbox 0
""")
KERNS = _commands("hskip kern mkern mskip vskip")  # A length follows, without braces.
OPENING = _commands("left bigl Bigl biggl Biggl mleft")
CLOSING = _commands("right bigr Bigr biggr Biggr mright")

# Environments: the brackets around a matrix, or "cases", or "lines" for lines of equations.
ENVIRONMENTS = {
    name: kind
    for kind, names in {
        "()": "pmatrix psmallmatrix",
        "[]": "bmatrix bsmallmatrix",
        "{}": "Bmatrix",
        "||": "vmatrix",
        "‖‖": "Vmatrix",
        "cases": "cases dcases numcases subnumcases",
        "lines": """equation displaymath math align aligned alignat alignedat flalign gather
            gathered multline multlined split eqnarray IEEEeqnarray dmath subarray""",
    }.items()
    for name in names.split()
}
WITH_COLUMNS = frozenset(["array", "subarray", "tabular", "alignat", "alignedat", "IEEEeqnarray"])

# Commands that are defined by others. `#2` after a name is its number of arguments.
PRELUDE = r"""
    \pmod#1 = (\bmod #1)
    \mod = \bmod
    \stackrel#2 \overset#2 = #2^{#1}
    \underset#2 = #2_{#1}
    \xrightarrow#1 = \to^{#1}
    \xleftarrow#1 = \gets^{#1}
    \prescript#3 = ^{#1}_{#2}#3
    \substack#1 = \begin{subarray}{c}#1\end{subarray}
    \matrix#1 \xymatrix#1 = \begin{matrix}#1\end{matrix}
    \pmatrix#1 = \begin{pmatrix}#1\end{pmatrix}
    \cases#1 = \begin{cases}#1\end{cases}
    \eqalign#1 \displaylines#1 = \begin{aligned}#1\end{aligned}
    \parbox#2 = \text{#2}
    \lvert = \left|
    \rvert = \right|
    \lVert = \left\|
    \rVert = \right\|
    \abs#1 = \left|#1\right|
    \norm#1 = \left\|#1\right\|
    \bra#1 = \left\langle#1\right|
    \ket#1 = \left|#1\right\rangle
    \expval#1 \ev#1 = \langle#1\rangle
    \mel#3 = \langle#1\mid#2\mid#3\rangle
    \vb#1 \vectorbold#1 = \mathbf{#1}
    \va#1 \vv#1 = \vec{#1}
    \vu#1 = \hat{\mathbf{#1}}
    \vdot = \cdot
    \cross = \times
    \laplacian = \nabla^2
    \ds = \displaystyle
    \dd \dif = \mathrm{d}
    \num#1 = #1
    \si#1 \unit#1 = \mathrm{#1}
    \SI#2 = #1\,\mathrm{#2}
    \N = \mathbb{N}
    \Z = \mathbb{Z}
    \Q = \mathbb{Q}
    \R \Reals = \mathbb{R}
    \C \Complex = \mathbb{C}
"""
