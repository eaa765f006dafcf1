//! Texts with the keywords that the fixtures lack. A fuzzer seldom spells one out by chance.

pub const SHADER: &str = "vane
{
  cull back
  surfaceparm fence
  polygonOffset
  sort additive
  deformVertexes move 0 0 1 sin 0 2 0 1
  deformVertexes autoSprite
  {
    clampmapx textures/vane.tga
    alphaFunc GE128
    rgbGen const ( 1 0.5 0.25 )
    alphaGen wave sin 0.5 0.5 0 1
    tcMod scale 2 2
    tcMod transform 1 0 0 1 0.5 0.5
    tcMod rotate 10 45
  nextBundle add
    animMap 4 textures/yard.tga textures/vane.tga
    tcMod offset 0.5 0.5
  }
  {
    ifCvarNot r_off 1
    map textures/yard.tga
    blendFunc GL_DST_COLOR GL_ONE_MINUS_SRC_ALPHA
    depthFunc equal
    tcGen vector ( 1 0 0 ) ( 0 1 0 )
    tcMod macro 2 2
    rgbGen colorWave ( 1 1 0 ) square 0 1 0 1
    alphaGen oneMinusDistFade 100 50
  }
  {
    map textures/yard.tga
    blendFunc add
    tcGen environment
    alphaGen lightingSpecular
  }
}
";

pub const MATERIAL: &str = r#"<material>
  <technique name="Techniques/Own.xml" quality="0" />
  <texture unit="diffuse" name="Textures/Banner.dds" /><texture unit="normal" name="Textures/Mound.dds" />
  <texture unit="specular" name="Textures/Mound.dds" /><texture unit="emissive" name="Textures/Banner.dds" />
  <shader psdefines="ALPHAMASK" /><cull value="cw" />
  <parameter name="MatSpecColor" value="1 1 1 16" /><parameter name="MatEmissiveColor" value="1 0 0" />
  <parameter name="UOffset" value="2 0 0 0.5" /><parameter name="Roughness" value="0.5" />
  <parameter name="DetailTiling" value="2 2" />
</material>"#;

/// One of each is a sample of its own.
pub const TECHNIQUES: [&str; 3] = [
    r#"<technique ps="LitSolid" psdefines="DIFFMAP AO EMISSIVEMAP"><pass name="alpha" blend="add" />
       <pass name="light" psdefines="NORMALMAP SPECMAP VERTEXCOLOR" /></technique>"#,
    r#"<technique ps="PBRLitSolid" psdefines="DIFFMAP PBR METALLIC ROUGHNESS NORMALMAP"><pass name="base" /></technique>"#,
    r#"<technique ps="TerrainBlend"><pass name="base" /></technique>"#,
];
